#include "node/policy/vip/assignment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace tiernet::vip {
namespace {

/// A transportation problem with one sink a tier, solved by successive shortest paths. Objects are
/// added one at a time. Each takes a place in some tier, which may push an object on to another
/// tier, and so on, until one lands in a free place or leaves the cache.
class Transportation {
 public:
  Transportation(const Benefits& benefits, std::span<const std::uint64_t> places)
      : tiers_(benefits.tiers),
        outside_(tiers_),
        free_(places.begin(), places.end()),
        sink_of_(benefits.objects(), outside_),
        moves_(tiers_ * (tiers_ + 1)),
        price_(tiers_ + 1),
        next_(tiers_) {
    // In integers, rounding cannot make a cycle of moves look profitable.
    double largest = 0;
    for (const double value : benefits.values) largest = std::max(largest, value);
    int exponent = 0;
    std::frexp(largest, &exponent);
    const double scale = std::ldexp(1.0, 50 - std::max(exponent, -900));
    benefits_.reserve(benefits.values.size());
    for (const double value : benefits.values) {
      benefits_.push_back(value > 0 ? static_cast<std::int64_t>(value * scale) : -1);
    }
    update_prices();
  }

  std::vector<TierId> solve() {
    for (std::size_t object = 0; object < sink_of_.size(); ++object) add(object);
    std::vector<TierId> result;
    result.reserve(sink_of_.size());
    for (const std::size_t sink : sink_of_) {
      result.push_back(sink == outside_ ? kNoTier : static_cast<TierId>(sink));
    }
    return result;
  }

 private:
  /// The gain of moving an object, and the object: of equal moves, the later object's comes first.
  using Move = std::pair<std::int64_t, std::size_t>;
  static constexpr std::int64_t kNoPlace = std::numeric_limits<std::int64_t>::max() / 4;

  [[nodiscard]] std::int64_t benefit(std::size_t object, std::size_t sink) const {
    return sink == outside_ ? 0 : benefits_[object * tiers_ + sink];
  }

  void add(std::size_t object) {
    std::size_t sink = outside_;
    for (std::size_t tier = 0; tier < tiers_; ++tier) {
      if (benefit(object, tier) - price_[tier] > benefit(object, sink) - price_[sink]) sink = tier;
    }
    if (sink == outside_) return;
    while (sink != outside_ && free_[sink] == 0) {
      const std::size_t pushed = best_move(sink, next_[sink])->second;
      put(std::exchange(object, pushed), sink);
      sink = next_[sink];
    }
    put(object, sink);
    if (sink != outside_) --free_[sink];
    update_prices();
  }

  void put(std::size_t object, std::size_t sink) {
    sink_of_[object] = sink;
    if (sink == outside_) return;
    for (std::size_t other = 0; other <= tiers_; ++other) {
      if (other == sink || benefit(object, other) < 0) continue;
      moves_[sink * (tiers_ + 1) + other].emplace(benefit(object, other) - benefit(object, sink),
                                                  object);
    }
  }

  const Move* best_move(std::size_t from, std::size_t to) {
    auto& moves = moves_[from * (tiers_ + 1) + to];
    while (!moves.empty() && sink_of_[moves.top().second] != from) moves.pop();
    return moves.empty() ? nullptr : &moves.top();
  }

  /// Bellman-Ford: the least benefit lost by freeing a place in each tier, and the first move.
  void update_prices() {
    for (std::size_t tier = 0; tier < tiers_; ++tier) price_[tier] = free_[tier] > 0 ? 0 : kNoPlace;
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t tier = tiers_; tier-- > 0;) {
        if (free_[tier] == 0 && lower_price(tier)) changed = true;
      }
    }
  }

  bool lower_price(std::size_t tier) {
    const std::int64_t before = price_[tier];
    for (std::size_t sink = tiers_ + 1; sink-- > 0;) {
      const Move* move = price_[sink] == kNoPlace ? nullptr : best_move(tier, sink);
      if (move == nullptr || price_[sink] - move->first >= price_[tier]) continue;
      price_[tier] = price_[sink] - move->first;
      next_[tier] = sink;
    }
    return price_[tier] < before;
  }

  std::size_t tiers_;
  std::size_t outside_;                 ///< The sink for objects that are not cached.
  std::vector<std::int64_t> benefits_;  ///< -1 where there is none.
  std::vector<std::uint64_t> free_;
  std::vector<std::size_t> sink_of_;
  std::vector<std::priority_queue<Move>> moves_;  ///< For each tier and sink.
  std::vector<std::int64_t> price_;
  std::vector<std::size_t> next_;
};

}  // namespace

std::vector<TierId> assign_exactly(const Benefits& benefits,
                                   std::span<const std::uint64_t> places) {
  return Transportation(benefits, places).solve();
}

std::vector<TierId> assign_by_count(std::span<const double> counts, std::span<const double> rates,
                                    std::span<const std::uint64_t> places) {
  std::vector<std::pair<double, std::uint32_t>> ranked;
  ranked.reserve(counts.size());
  for (std::uint32_t object = 0; object < counts.size(); ++object) {
    if (counts[object] > 0) ranked.emplace_back(-counts[object], object);
  }
  std::vector<TierId> tiers(rates.size());
  std::iota(tiers.begin(), tiers.end(), TierId{0});
  std::ranges::stable_sort(tiers, std::greater{}, [&](TierId tier) { return rates[tier]; });

  std::vector<TierId> result(counts.size(), kNoTier);
  std::span rest(ranked);
  for (const TierId tier : tiers) {
    const auto taken = static_cast<std::size_t>(std::min<std::uint64_t>(places[tier], rest.size()));
    std::ranges::nth_element(rest, rest.begin() + static_cast<std::ptrdiff_t>(taken));
    for (const auto& [count, object] : rest.first(taken)) result[object] = tier;
    rest = rest.subspan(taken);
  }
  return result;
}

std::vector<TierId> assign_greedily(const Benefits& benefits, std::span<const std::uint64_t> space,
                                    std::span<const std::uint64_t> capacities) {
  // Tiers may count space in different units, so densities compare by the largest.
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t cell = 0; cell < benefits.values.size(); ++cell) {
    if (benefits.values[cell] <= 0) continue;
    const auto row = space.subspan(cell - cell % benefits.tiers, benefits.tiers);
    ranked.emplace_back(-benefits.values[cell] / static_cast<double>(std::ranges::max(row)), cell);
  }
  std::ranges::sort(ranked);

  std::vector<std::uint64_t> left(capacities.begin(), capacities.end());
  std::vector<TierId> result(benefits.objects(), kNoTier);
  for (const auto& [density, cell] : ranked) {
    const std::size_t tier = cell % benefits.tiers;
    TierId& chosen = result[cell / benefits.tiers];
    if (chosen != kNoTier || space[cell] > left[tier]) continue;
    chosen = static_cast<TierId>(tier);
    left[tier] -= space[cell];
  }
  return result;
}

}  // namespace tiernet::vip
