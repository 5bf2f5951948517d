#pragma once

#include <map>
#include <optional>
#include <vector>

#include "node/policy/gain/facts.hpp"
#include "orchestrator/scenario/topology/paths.hpp"

namespace tiernet::input {

/// The face to take at each node, from a source to an origin.
using FacePath = std::vector<FaceId>;

/// Finds the paths among which joint caching and routing chooses.
class CandidatePaths {
 public:
  explicit CandidatePaths(const Scenario& scenario);

  /// The lightest simple paths, in order of weight; none at the origin itself. A search that has
  /// tried 200,000 partial paths ends with those it has.
  std::vector<FacePath> find(NodeId source, OriginId origin, const gain::CandidateLimits& limits);

 private:
  const std::vector<double>& distances_to(OriginId origin);

  const Scenario& scenario_;
  Adjacency adjacency_;
  std::map<OriginId, std::vector<double>> distances_;
};

/// Those of a router's forwarding policy; nothing if it uses no candidate paths.
std::optional<gain::CandidateLimits> candidate_limits(const RouterConfig& router);

}  // namespace tiernet::input
