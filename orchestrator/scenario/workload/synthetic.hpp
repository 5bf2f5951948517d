#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// One kind of traffic in a `mix`. It has the stretch from `from` to `to` of everything.
struct MixPart {
  std::string kind;
  double from = 0;
  double to = 1;

  /// The parts of a mix add up to `whole` exactly.
  [[nodiscard]] std::uint64_t of(std::uint64_t whole) const;
  [[nodiscard]] ObjectRange slice(ObjectRange whole) const;
};

std::vector<MixPart> read_mix(const Setting& mix);

/// Prepares a class with `popularity` or `demand`, or one part of a `mix`.
PreparedClass prepare_synthetic(const ClassInputs& inputs, const std::optional<MixPart>& part);

}  // namespace tiernet::input
