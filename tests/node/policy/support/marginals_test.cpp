#include "node/policy/support/marginals.hpp"

#include <numeric>

#include <gmock/gmock.h>

#include "common/random.hpp"

namespace tiernet {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

TEST(Marginals, ProjectionLowersAndClamps) {
  std::vector row{1.4, 0.7, 0.5, -0.2};
  project_marginals(row, 2);
  EXPECT_THAT(row, Pointwise(DoubleNear(1e-12), {1.0, 0.6, 0.4, 0.0}));
  project_marginals(row, 5);
  EXPECT_THAT(row, ElementsAre(1, 1, 1, 1));
}

TEST(Marginals, TheFirstEntryCanStandForMany) {
  std::vector brief{0.3, 0.9};
  std::vector whole{0.3, 0.3, 0.3, 0.9};
  project_marginals(brief, 1, 3);
  project_marginals(whole, 1);
  EXPECT_THAT(brief, Pointwise(DoubleNear(1e-12), {whole[0], whole[3]}));
}

TEST(Marginals, SamplingTakesTheItemsUnderEvenlySpacedPoints) {
  const std::vector row{0.9, 0.6, 0.3, 0.2};
  EXPECT_THAT(sample_marginals(row, 0.49), ElementsAre(0, 1));
  EXPECT_THAT(sample_marginals(row, 0.51), ElementsAre(0, 2));
  EXPECT_THAT(sample_marginals(row, 0.79), ElementsAre(0, 2));
  EXPECT_THAT(sample_marginals(row, 0.81), ElementsAre(0, 3));
  EXPECT_THAT(sample_marginals(row, 0.91), ElementsAre(1, 3));
}

TEST(Marginals, AProjectedRowAlwaysFillsTheCacheExactly) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<double> row(2 + random.below(40));
    const double spread = std::pow(10, random.uniform(-2, 4));
    for (double& entry : row) entry = spread * random.normal();
    const std::size_t capacity = 1 + random.below(row.size() - 1);
    project_marginals(row, static_cast<double>(capacity));
    ASSERT_NEAR(std::accumulate(row.begin(), row.end(), 0.0), static_cast<double>(capacity), 1e-8);
    for (const double offset : {0.0, random.uniform(), 1 - 0x1p-53}) {
      ASSERT_EQ(sample_marginals(row, offset).size(), capacity);
    }
  }
}

}  // namespace
}  // namespace tiernet
