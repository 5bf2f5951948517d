#pragma once

#include <cstddef>
#include <cstdint>

#include "node/policy/context.hpp"
#include "node/policy/parameters.hpp"

namespace tiernet {

/// For scores that change with time, which no heap can keep in order: picks the candidates for an
/// eviction, at a cost that does not grow with the cache.
class Sampler {
 public:
  static Parameter scan_limit_parameter() {
    return {.name = "scan_limit",
            .type = Parameter::Type::integer,
            .default_value = "256",
            .help = "Among up to this many objects, an eviction looks at them all."};
  }

  static Parameter samples_parameter() {
    return {.name = "samples",
            .type = Parameter::Type::integer,
            .default_value = "32",
            .help = "Among more, it looks at this many, drawn at random.",
            .min = 1};
  }

  Sampler(const Context& context, const Parameters& parameters)
      : scan_limit_(parameters.integer("scan_limit")),
        samples_(parameters.integer("samples")),
        random_(context.random("sampler")) {}

  [[nodiscard]] bool scans(std::size_t count) const {
    return count <= scan_limit_ || count <= samples_;
  }

  /// Calls `visit` with every index below `count`, or with a sample of them.
  template <class Visit>
  void for_each(std::size_t count, Visit visit) {
    if (scans(count)) {
      for (std::size_t index = 0; index < count; ++index) visit(index);
    } else {
      for (std::uint64_t drawn = 0; drawn < samples_; ++drawn) visit(random_.below(count));
    }
  }

 private:
  std::uint64_t scan_limit_;
  std::uint64_t samples_;
  Random random_;
};

}  // namespace tiernet
