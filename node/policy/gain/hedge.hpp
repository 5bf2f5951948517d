#pragma once

#include <cstdint>
#include <map>

#include "common/random.hpp"
#include "node/model/ids.hpp"

namespace tiernet::gain {

/// A distribution over the items 0 to n-1 that starts uniform and learns by multiplicative weights.
/// It stores only the items that have had a reward.
class Hedge {
 public:
  /// What to add to the items' log-weights.
  using Rewards = std::map<ObjectId, double>;

  explicit Hedge(std::uint64_t items);

  [[nodiscard]] double chance(ObjectId item) const;
  [[nodiscard]] ObjectId draw(Random& random) const;
  void learn(const Rewards& rewards);

  // Given `held`, a draw from the earlier distribution, these two give a draw from the later one
  // that differs from it as seldom as can be.
  ObjectId learn_and_redraw(const Rewards& rewards, ObjectId held, Random& random);
  [[nodiscard]] ObjectId redraw_after(const Hedge& earlier, ObjectId held, Random& random) const;

 private:
  std::uint64_t items_;
  std::map<ObjectId, double> log_weights_;
  double log_total_;
};

}  // namespace tiernet::gain
