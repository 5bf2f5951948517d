#include <fmt/core.h>

#include "bench/core/trials.hpp"
#include "node/router/router.hpp"

namespace tiernet::bench {

void time_vip_slot(std::uint32_t objects, std::uint32_t active, std::uint64_t slots) {
  using namespace std::chrono_literals;
  constexpr FaceId kApplication = 2;
  constexpr std::uint64_t kWarmupSlots = 5;
  const auto tier = [](std::uint64_t capacity, double rate) {
    return TierConfig{
        .capacity = {capacity}, .read_rate = Rate{rate}, .admit_cost = 2, .evict_cost = 1};
  };
  NoNetwork network;
  Router router({.links = {{.rate = Rate{10}}, {.rate = Rate{10}}},
                 .origin_routes = {{{0, 1}}},
                 .tiers = {tier(100, 20), tier(1000, 10)},
                 .cache = {"vip", {{"omega", "1"}}},
                 .forwarding = {"vip"},
                 .catalog = std::make_shared<CatalogConfig>(CatalogConfig{.objects = objects})},
                {.network = &network});

  Random random(1);
  double spent = 0;
  for (std::uint64_t slot = 0; slot < kWarmupSlots + slots; ++slot) {
    const Time start = slot * 1s;
    // Each active object is asked for, and as many requests again go to the first of them.
    for (std::uint32_t count = 0; count < 2 * active; ++count) {
      const std::uint64_t index = count < active ? count : random.below(random.below(active) + 1);
      Interest interest{.object = catalog_key(static_cast<ObjectId>(index * objects / active), 0),
                        .nonce = static_cast<std::uint32_t>(random.next()),
                        .lifetime = 100ms};
      router.receive(start + 500ms, kApplication, interest);
    }
    const double before = cpu_seconds();
    while (router.next_wake() < start + 1500ms) router.wake(router.next_wake());
    if (slot >= kWarmupSlots) spent += cpu_seconds() - before;
  }
  fmt::print("{{\"cpu_s\": {}}}\n", spent / static_cast<double>(slots));
}

}  // namespace tiernet::bench
