// Hybrid-CS, and the baselines of its paper.
#include <cmath>

#include <gmock/gmock.h>

#include "tests/node/policy/lone_router.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

/// The paper's formula with no index and no logarithm, behind the same calls as LoneRouter.
class PlainHybridStore {
 public:
  PlainHybridStore(std::size_t capacity, double k) : capacity_(capacity), k_(k) {}

  bool ask(ObjectId object, const Interest& interest = {}) {
    const auto entry = std::ranges::find(entries_, object, &Entry::object);
    const bool hit =
        entry != entries_.end() && !(interest.must_be_fresh && entry->fresh_until <= now);
    if (hit) entry->last_used = now;
    asked_ = !hit;
    return hit;
  }

  void deliver(ObjectId object, const Data& data) {
    bool unsolicited = !std::exchange(asked_, false);
    if (const auto old = std::ranges::find(entries_, object, &Entry::object);
        old != entries_.end()) {
      unsolicited = unsolicited && old->unsolicited;
      entries_.erase(old);
    } else if (entries_.size() == capacity_) {
      const std::vector<double> all = scores();
      entries_.erase(entries_.begin() + (std::ranges::max_element(all) - all.begin()));
    }
    entries_.push_back({object, now, now + data.freshness, unsolicited});
  }

  [[nodiscard]] bool holds(ObjectId object) const {
    return std::ranges::find(entries_, object, &Entry::object) != entries_.end();
  }

  /// In order of insertion.
  [[nodiscard]] std::vector<double> scores() const {
    const auto fresh = [&](const Entry& entry) {
      return !entry.unsolicited && entry.fresh_until > now;
    };
    const auto length = static_cast<double>(std::ranges::count_if(entries_, fresh));
    std::vector<double> all;
    double position = 0;
    for (const Entry& entry : entries_) {
      const double weight = fresh(entry) ? 10 * ++position / length : entry.unsolicited ? 100 : 20;
      const double age = 1000 * to_seconds(now - entry.last_used);
      all.push_back(weight * std::exp(k_ * age / static_cast<double>(capacity_)));
    }
    return all;
  }

  Time now{};

 private:
  struct Entry {
    ObjectId object;
    Time last_used;
    Time fresh_until;
    bool unsolicited;
  };

  std::size_t capacity_;
  double k_;
  std::vector<Entry> entries_;
  bool asked_ = false;
};

/// Plays the worked example, calls `before_eviction` four times, and gives the victims.
template <class Store, class Watch>
std::string play_hybrid_example(Store& store, Watch before_eviction) {
  const auto arrive = [&](char object) {
    if (object != 'U') store.ask(object);
    store.deliver(object, {.freshness = object == 'B' ? 150ms : 10s});
  };
  std::string held = "ABCD";
  for (const char object : held) {
    store.now = (object - 'A') * 100ms;
    arrive(object);
  }
  store.now = 900ms;
  EXPECT_TRUE(store.ask('A'));
  store.now = 950ms;
  EXPECT_TRUE(store.ask('B'));

  std::string victims;
  store.now = 900ms;
  for (const char object : {'U', 'E', 'F', 'G'}) {
    store.now += 100ms;
    before_eviction();
    arrive(object);
    held += object;
    const auto gone = std::ranges::find_if(held, [&](char one) { return !store.holds(one); });
    victims += *gone;
    held.erase(gone);
  }
  return victims;
}

std::string hybrid_example_victims(PolicyChoice cache) {
  LoneRouter router(LoneRouter::with(std::move(cache), {tier_of(4)}));
  return play_hybrid_example(router, [] {});
}

TEST(HybridCs, WorkedExample) {
  EXPECT_EQ(hybrid_example_victims({"hybrid-cs", {{"k", "0.01"}}}), "DUCB");
  EXPECT_EQ(hybrid_example_victims({"hybrid-cs", {{"k", "0.01"}, {"positions", "newest-first"}}}),
            "CUDB");
  EXPECT_EQ(hybrid_example_victims({"lru", {{"recency", "insertion"}}}), "CDAB");
  EXPECT_EQ(hybrid_example_victims({"priority-fifo"}), "UBAC");
}

TEST(HybridCs, ThePlainFormulaGivesTheWorkedExamplesScores) {
  PlainHybridStore store(4, 0.01);
  std::vector<double> scores;
  play_hybrid_example(store,
                      [&] { std::ranges::copy(store.scores(), std::back_inserter(scores)); });
  const std::vector expected{4.28, 22.66, 49.26, 57.55, 8.24, 29.10, 94.88, 128.40,
                             7.06, 37.36, 81.22, 12.84, 9.06, 47.98, 10.99, 12.84};
  EXPECT_THAT(scores, testing::Pointwise(testing::DoubleNear(0.005), expected));
}

TEST(HybridCs, EvictsAsThePlainFormulaDoes) {
  constexpr ObjectId kObjects = 60;
  PlainHybridStore plain(20, 0.5);
  LoneRouter router(LoneRouter::with({"hybrid-cs", {{"k", "0.5"}}}, {tier_of(20)}));
  Random random(1);
  for (int event = 0; event < 5000; ++event) {
    router.now = plain.now += from_seconds(random.exponential(0.003));
    const auto object = static_cast<ObjectId>(random.below(kObjects));
    const Data data{.freshness = std::array{0ms, 40ms, 4000ms, 4000ms}[object % 4]};
    if (!random.chance(0.1)) {
      const Interest interest{.must_be_fresh = random.chance(0.5)};
      const bool hit = plain.ask(object, interest);
      ASSERT_EQ(router.ask(object, interest), hit) << "at event " << event;
      if (hit) continue;
    }
    plain.deliver(object, data);
    router.deliver(object, data);
  }
  for (ObjectId object = 0; object < kObjects; ++object) {
    EXPECT_EQ(router.holds(object), plain.holds(object));
  }
}

TEST(HybridCs, SamplingHitsAsOftenAsScanning) {
  const auto hit_ratio = [](const char* scan_limit) {
    constexpr int kRequests = 20'000;
    LoneRouter router(
        LoneRouter::with({"hybrid-cs", {{"scan_limit", scan_limit}}}, {tier_of(200)}));
    Random random(1);
    for (int request = 0; request < kRequests; ++request, router.now += 333us) {
      router.fetch(static_cast<ObjectId>(std::pow(random.uniform(), 5) * 10'000));
    }
    return static_cast<double>(router.counters(0).hits) / kRequests;
  };
  EXPECT_NEAR(hit_ratio("0"), hit_ratio("200"), 0.003);
}

TEST(PriorityFifo, EvictsStaleDataInOrderOfExpiry) {
  LoneRouter router(LoneRouter::with({"priority-fifo"}, {tier_of(3)}));
  router.fetch('A');
  router.fetch('B', {.freshness = 2s});
  router.fetch('C', {.freshness = 1s});
  router.now = 3s;
  router.fetch('D');
  EXPECT_EQ(router.contents(), "ABD");
  router.fetch('E');
  EXPECT_EQ(router.contents(), "ADE");
  router.fetch('F', {.freshness = 0s});
  EXPECT_EQ(router.contents(), "ADE") << "a stale newcomer is the first of its class";
}

TEST(PriorityFifo, QueuesRepeatedDataAfresh) {
  LoneRouter router(LoneRouter::with({"priority-fifo"}, {tier_of(2)}));
  router.deliver('A', {.freshness = 0s});
  router.fetch('B');
  ASSERT_FALSE(router.ask('A', {.must_be_fresh = true}));
  router.deliver('A');
  router.fetch('C');
  EXPECT_EQ(router.contents(), "AC");
}

}  // namespace
}  // namespace tiernet::test
