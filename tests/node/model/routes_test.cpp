#include "node/model/routes.hpp"

#include <gtest/gtest.h>

namespace tiernet {
namespace {

TEST(OriginRoutes, CopiesShareTheirRoutesUntilOneChanges) {
  const OriginRoutes first{{.next_hops = {1}}, {.next_hops = {kLocalFace}}};
  OriginRoutes second = first;
  EXPECT_EQ(second.begin(), first.begin());

  second.set(1, {.next_hops = {2}});
  second.set(3, {.next_hops = {0}});
  EXPECT_TRUE(ends_here(first[1].next_hops));
  EXPECT_TRUE(leads_on(second[1].next_hops));
  EXPECT_FALSE(ends_here(second[2].next_hops) || leads_on(second[2].next_hops));
  EXPECT_EQ(first.size(), 2);
  EXPECT_EQ(second.size(), 4);
}

}  // namespace
}  // namespace tiernet
