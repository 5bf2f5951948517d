#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

namespace tiernet::gain {

/// The end of one slot of projected gradient ascent.
struct AscentStep {
  std::uint64_t slot = 1;
  double length = 0;  ///< What a unit of credit moves an entry by.
  bool smooth = false;
};

/// A row of marginals that climbs by the credit that its entries collect.
class Ascent {
 public:
  /// Starts uniform, summing to `total`. The first entry stands for `first_count` alike.
  Ascent(std::size_t entries, double total, std::uint64_t first_count = 1);

  /// Gives one of those that the first entry stands for an entry of its own.
  std::size_t split_off();

  [[nodiscard]] double operator[](std::size_t entry) const { return row_[entry]; }
  void credit(std::size_t entry, double amount) { credits_[entry] += amount; }
  void advance(const AscentStep& step);

  /// What to draw from: the row, or its weighted mean over the later half of the slots.
  [[nodiscard]] std::span<const double> marginals() const { return mean_.empty() ? row_ : mean_; }

 private:
  /// The weighted sums of the rows up to a slot.
  struct Totals {
    std::uint64_t slot = 0;
    double weight = 0;
    std::vector<double> sums;
  };

  void smooth(const AscentStep& step);

  double total_;
  std::uint64_t first_count_;
  std::vector<double> row_;
  std::vector<double> credits_;
  std::vector<double> mean_;
  Totals totals_;
  /// Sixteen for each doubling of the slots, so the half is found to within 3% of them.
  std::deque<Totals> checkpoints_;
};

}  // namespace tiernet::gain
