#include "orchestrator/scenario/topology/candidate_paths.hpp"

#include <algorithm>
#include <queue>

#include "node/policy/registry.hpp"

namespace tiernet::input {
namespace {

/// Grows simple paths from a source, always the one that could still end up lightest.
class PathSearch {
 public:
  PathSearch(const Adjacency& adjacency, const std::vector<double>& distances, NodeId source,
             double stretch)
      : adjacency_(adjacency),
        distances_(distances),
        heaviest_(stretch * distances[source] * (1 + 1e-10)) {
    add({.node = source});
  }

  /// The next lightest path to one of `origins`.
  std::optional<FacePath> next(std::span<const NodeId> origins) {
    constexpr std::size_t kMostPartials = 200'000;
    while (!open_.empty() && partials_.size() < kMostPartials) {
      const std::uint32_t index = open_.top().index;
      open_.pop();
      if (std::ranges::count(origins, partials_[index].node) > 0) return faces_of(index);
      extend(index);
    }
    return std::nullopt;
  }

 private:
  struct Partial {
    NodeId node = 0;
    std::uint32_t before = 0;
    FaceId face = 0;
    std::uint32_t hops = 0;
    double weight = 0;
  };
  struct Open {
    double least_weight;
    std::uint32_t hops;
    std::uint32_t index;

    /// Of equals, the longest goes on first, or a grid would be searched breadth first.
    bool operator<(const Open& other) const {
      return std::tie(other.least_weight, hops, other.index) <
             std::tie(least_weight, other.hops, index);
    }
  };

  void add(const Partial& partial) {
    const double least_weight = partial.weight + distances_[partial.node];
    if (least_weight > heaviest_) return;
    open_.push({least_weight, partial.hops, static_cast<std::uint32_t>(partials_.size())});
    partials_.push_back(partial);
  }

  void extend(std::uint32_t index) {
    const Partial from = partials_[index];
    for (FaceId face = 0; face < adjacency_[from.node].size(); ++face) {
      const Neighbour& next = adjacency_[from.node][face];
      if (!passes(index, next.node)) {
        add({next.node, index, face, from.hops + 1, from.weight + next.weight});
      }
    }
  }

  [[nodiscard]] bool passes(std::uint32_t index, NodeId node) const {
    while (index != 0 && partials_[index].node != node) index = partials_[index].before;
    return partials_[index].node == node;
  }

  [[nodiscard]] FacePath faces_of(std::uint32_t index) const {
    FacePath path;
    for (; index != 0; index = partials_[index].before) path.push_back(partials_[index].face);
    std::ranges::reverse(path);
    return path;
  }

  const Adjacency& adjacency_;
  const std::vector<double>& distances_;
  double heaviest_;
  std::vector<Partial> partials_;
  std::priority_queue<Open> open_;
};

}  // namespace

CandidatePaths::CandidatePaths(const Scenario& scenario)
    : scenario_(scenario), adjacency_(adjacency_of(scenario.topology)) {}

const std::vector<double>& CandidatePaths::distances_to(OriginId origin) {
  std::vector<double>& distances = distances_[origin];
  if (distances.empty()) {
    for (const Route& route : routes_to(adjacency_, scenario_.catalog.origin_nodes[origin], true)) {
      distances.push_back(route.weight);
    }
  }
  return distances;
}

std::vector<FacePath> CandidatePaths::find(NodeId source, OriginId origin,
                                           const gain::CandidateLimits& limits) {
  PathSearch search(adjacency_, distances_to(origin), source, limits.stretch);
  std::vector<FacePath> paths;
  while (paths.size() < limits.paths) {
    auto path = search.next(scenario_.catalog.origin_nodes[origin]);
    if (!path || path->empty()) break;
    paths.push_back(std::move(*path));
  }
  return paths;
}

std::optional<gain::CandidateLimits> candidate_limits(const RouterConfig& router) {
  const Declaration& declared =
      Registry::global().find(PolicyKind::forwarding, router.forwarding.name).declaration;
  if (std::ranges::count(declared.facts, gain::kCandidatePathsFact) == 0) return std::nullopt;
  gain::CandidateLimits limits;
  const Parameters parameters(declared.parameters, router.forwarding);
  for (const Parameter& parameter : declared.parameters) {
    if (parameter.name == "paths")
      limits.paths = static_cast<std::uint32_t>(parameters.integer("paths"));
    if (parameter.name == "stretch") limits.stretch = parameters.number("stretch");
  }
  return limits;
}

}  // namespace tiernet::input
