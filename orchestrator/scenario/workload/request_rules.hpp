#pragma once

#include <vector>

#include "orchestrator/scenario/text/table.hpp"
#include "orchestrator/scenario/topology/node_finder.hpp"
#include "orchestrator/scenario/topology/paths.hpp"

namespace tiernet::input {

/// The face of `from` that leads to `to`. Throws an InputError if there is none.
FaceId face_between(const Adjacency& adjacency, const NodeFinder& nodes, NodeId from, NodeId to);

/// Reads the rows that say where requests start, which path they take, and how many are admitted.
class RuleReader {
 public:
  struct Columns {
    std::size_t node;
    std::size_t path;
    std::size_t admit;
  };

  RuleReader(const Topology& topology, const NodeFinder& nodes, const Catalog& catalog,
             Columns columns);

  /// A path is cut at the first origin of the object.
  [[nodiscard]] NodeRule read(const Table& row, ObjectId object) const;

 private:
  [[nodiscard]] NodeRule follow(std::string_view path, ObjectId object) const;

  Adjacency adjacency_;
  const NodeFinder& nodes_;
  const Catalog& catalog_;
  Columns columns_;
};

/// Sorts the rules by node and object, and scales the shares of each such pair to add up to 1.
/// Pairs whose rules change nothing are left out.
void settle_rules(std::vector<NodeRule>& rules);

}  // namespace tiernet::input
