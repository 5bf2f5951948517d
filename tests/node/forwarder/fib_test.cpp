#include "node/forwarder/fib.hpp"

#include <gmock/gmock.h>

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
  Fib fib({.prefix_routes = {{name_of({"a"}), {{1, 2}}}, {name_of({"a", "b"}), {{3}}}}});
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "b", "c"})), ElementsAre(3));
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "bc"})), ElementsAre(1, 2));
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"ab"})), IsEmpty());
  fib.set({name_of({"a", "b"}), {}});
  EXPECT_THAT(fib.next_hops(kForeignKey, name_of({"a", "b", "c"})), ElementsAre(1, 2));
}

TEST(Fib, AnOriginsRouteBeatsTheDefaultButNotALongerPrefix) {
  const Fib fib({.origin_routes = {{{1}}},
                 .prefix_routes = {{name_of({}), {{2}}}, {name_of({"o0", "7"}), {{3}}}}});
  EXPECT_THAT(fib.next_hops(catalog_key(6, 0), name_of({"o0", "6"})), ElementsAre(1));
  EXPECT_THAT(fib.next_hops(catalog_key(7, 0), name_of({"o0", "7"})), ElementsAre(3));
  EXPECT_THAT(fib.next_hops(catalog_key(7, 1), name_of({"o1", "7"})), ElementsAre(2));
}

}  // namespace
}  // namespace tiernet
