#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "node/policy/context.hpp"
#include "node/policy/parameters.hpp"
#include "node/policy/support/slot_heaps.hpp"

namespace tiernet {

/// The cost-aware admission rule that `vip` and `cost-lfu` share. An object's benefit in a tier is
/// the tier's read rate times the score it adds, less omega times the costs it causes. The object
/// goes where that is highest, if it is above 0, and its victims are offered again.
class BenefitRule {
 public:
  static Parameter omega_parameter();

  BenefitRule(Context& context, double omega);

  /// A score is a demand in objects of the catalog's mean size. `scale` turns it into the unit
  /// that omega is weighed against.
  void place(const Offer& offer, double score, double scale = 1);
  void rescore(Slot slot, double score);
  void forget(Slot slot) { scores_.erase(slot); }

 private:
  struct Rank {
    double density;  ///< The score for each unit of the tier's capacity.
    std::uint64_t admission;
    auto operator<=>(const Rank&) const = default;
  };

  [[nodiscard]] double space(TierId tier, std::uint64_t size) const {
    return static_cast<double>(tiers_.config(tier).capacity.cost(size));
  }
  double benefit(TierId tier, std::uint64_t size, double score, double scale);

  Tiers& tiers_;
  double omega_;
  std::vector<double> read_rates_;
  SlotHeaps<Rank> scores_;
  std::uint64_t admissions_ = 0;
};

}  // namespace tiernet
