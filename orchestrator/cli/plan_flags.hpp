#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "node/policy/gain/facts.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/plan/solve.hpp"

namespace tiernet {

/// What `tiernet plan` is asked to work out.
struct PlanRequest {
  plan::Settings settings;
  gain::CandidateLimits candidates;
  /// The objective, the method, and each other option that was given.
  std::vector<std::pair<std::string, std::string>> given;
};

/// The flags that choose an objective and a method, and set their parameters.
class PlanFlags {
 public:
  std::vector<CommandOption> options();
  /// Throws an InputError for a bad value, or a flag that the objective has no use for. Flags that
  /// are not given leave `usual` as it is.
  [[nodiscard]] PlanRequest read(PlanRequest usual = {}) const;

 private:
  std::map<std::string, std::string, std::less<>> values_;
};

}  // namespace tiernet
