#include "node/forwarder/fib.hpp"

#include <gmock/gmock.h>

#include "node/model/config.hpp"

namespace tiernet {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::uint8_t> name_of(std::initializer_list<std::string_view> components) {
  std::vector<std::uint8_t> name;
  for (const std::string_view component : components) {
    name.push_back(8);
    name.push_back(static_cast<std::uint8_t>(component.size()));
    name.insert(name.end(), component.begin(), component.end());
  }
  return name;
}

TEST(Fib, TakesTheLongestPrefixInWholeComponents) {
  const std::vector<PrefixRoute> routes{{name_of({"a"}), {{1, 2}}}, {name_of({"a", "b"}), {{3}}}};
  Fib fib({}, routes);
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "b", "c"})), ElementsAre(3));
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "bc"})), ElementsAre(1, 2));
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"ab"})), IsEmpty());
  fib.set({name_of({"a", "b"}), {}});
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "b", "c"})), ElementsAre(1, 2));
}

TEST(Fib, AnOriginsRouteBeatsTheDefaultButNotALongerPrefix) {
  const RouterConfig config{.origin_routes = {{{1}}},
                            .prefix_routes = {{name_of({}), {{2}}}, {name_of({"o0", "7"}), {{3}}}}};
  const Fib fib(config.origin_routes, config.prefix_routes);
  EXPECT_THAT(fib.next_hops(catalog_key(6, 0), name_of({"o0", "6"})), ElementsAre(1));
  EXPECT_THAT(fib.next_hops(catalog_key(7, 0), name_of({"o0", "7"})), ElementsAre(3));
  EXPECT_THAT(fib.next_hops(catalog_key(7, 1), name_of({"o1", "7"})), ElementsAre(2));
}

}  // namespace
}  // namespace tiernet
