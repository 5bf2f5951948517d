#include "node/policy/gain/ascent.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "node/policy/support/marginals.hpp"

namespace tiernet::gain {

Ascent::Ascent(std::size_t entries, double total, std::uint64_t first_count)
    : total_(total),
      first_count_(first_count),
      row_(entries),
      credits_(entries),
      totals_{.sums = row_},
      checkpoints_{totals_} {
  project_marginals(row_, total_, static_cast<double>(first_count_));
}

std::size_t Ascent::split_off() {
  const auto extend = [](std::vector<double>& values) {
    if (!values.empty()) values.push_back(values.front());
  };
  first_count_ -= first_count_ > 0 ? 1 : 0;
  extend(row_);
  extend(credits_);
  extend(mean_);
  extend(totals_.sums);
  for (Totals& checkpoint : checkpoints_) extend(checkpoint.sums);
  return row_.size() - 1;
}

void Ascent::advance(const AscentStep& step) {
  bool moved = false;
  for (std::size_t entry = 0; entry < row_.size(); ++entry) {
    moved = moved || credits_[entry] != 0;
    row_[entry] += step.length * std::exchange(credits_[entry], 0);
  }
  if (moved) project_marginals(row_, total_, static_cast<double>(first_count_));
  if (step.smooth && step.length > 0) {
    smooth(step);
  } else {
    mean_.clear();
  }
}

void Ascent::smooth(const AscentStep& step) {
  while (checkpoints_.size() > 1 && checkpoints_[1].slot < step.slot / 2) checkpoints_.pop_front();
  const Totals& start = checkpoints_.front();
  totals_.slot = step.slot;
  totals_.weight += step.length;
  mean_.resize(row_.size());
  for (std::size_t entry = 0; entry < row_.size(); ++entry) {
    totals_.sums[entry] += step.length * row_[entry];
    mean_[entry] = (totals_.sums[entry] - start.sums[entry]) / (totals_.weight - start.weight);
  }
  const std::uint64_t spacing = std::max<std::uint64_t>(std::bit_floor(step.slot) / 16, 1);
  if (step.slot % spacing == 0) checkpoints_.push_back(totals_);
}

}  // namespace tiernet::gain
