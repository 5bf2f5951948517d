#include "node/policy/gain/hedge.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include <gmock/gmock.h>

namespace tiernet::gain {
namespace {

struct CoinGame {
  double regret = 0;
  double changes = 0;
};

/// One cell and two items, of which a fair coin requests one each round. Gives the means.
CoinGame play_coin_game(int rounds, int runs, bool coupled) {
  const double eta = std::sqrt(std::numbers::ln2 / rounds);
  Random random(1);
  CoinGame mean;
  for (int run = 0; run < runs; ++run) {
    Hedge hedge(2);
    ObjectId held = hedge.draw(random);
    std::array<double, 2> requests{};
    const std::array<Hedge::Rewards, 2> rewards{{{{0, eta}}, {{1, eta}}}};
    for (int round = 0; round < rounds; ++round) {
      const auto wanted = static_cast<ObjectId>(random.below(2));
      ++requests[wanted];
      mean.regret -= held == wanted ? 1.0 / runs : 0;
      if (!coupled) hedge.learn(rewards[wanted]);
      const ObjectId next =
          coupled ? hedge.learn_and_redraw(rewards[wanted], held, random) : hedge.draw(random);
      mean.changes += next != held ? 1.0 / runs : 0;
      held = next;
    }
    mean.regret += std::max(requests[0], requests[1]) / runs;
  }
  return mean;
}

TEST(Hedge, RegretAndChangesGrowWithTheRootOfTheRounds) {
  // The regret's deviation is 1.3 times its mean, so three standard errors are 12% and 25%.
  const CoinGame brief = play_coin_game(1000, 1000, true);
  EXPECT_NEAR(brief.regret, 12.6, 0.12 * 12.6);
  EXPECT_NEAR(brief.changes, 6.2, 0.3);
  const CoinGame longer = play_coin_game(4000, 250, true);
  EXPECT_NEAR(longer.regret, 25.2, 0.25 * 25.2);
  EXPECT_NEAR(longer.changes, 12.3, 0.9);
  EXPECT_NEAR(play_coin_game(1000, 100, false).changes, 460, 15);
}

TEST(Hedge, ACoupledDrawHasTheNewDistributionAndChangesLeast) {
  constexpr int kDraws = 20'000;
  const Hedge::Rewards rewards{{1, 1.0}, {3, 0.2}};
  const Hedge before(5);
  Hedge after = before;
  after.learn(rewards);
  Random random(1);
  for (const bool by_learning : {true, false}) {
    std::array<double, 5> shares{};
    double changed = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      Hedge learner = before;
      const ObjectId held = before.draw(random);
      const ObjectId next = by_learning ? learner.learn_and_redraw(rewards, held, random)
                                        : after.redraw_after(before, held, random);
      shares.at(next) += 1.0 / kDraws;
      changed += next != held ? 1.0 / kDraws : 0;
    }
    for (ObjectId item = 0; item < 5; ++item) EXPECT_NEAR(shares[item], after.chance(item), 0.011);
    EXPECT_NEAR(changed, after.chance(1) - 0.2, 0.011);
  }
}

TEST(Hedge, HugeRewardsDoNotOverflow) {
  Hedge hedge(1'000'000);
  hedge.learn({{7, 5000}});
  hedge.learn({{8, 5000}});
  EXPECT_NEAR(hedge.chance(7), 0.5, 1e-9);
}

}  // namespace
}  // namespace tiernet::gain
