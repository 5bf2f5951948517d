#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// By name in lower case.
using Attributes = std::map<std::string, std::string, std::less<>>;

/// What GraphML and GML share: nodes with ids and labels, and the Topology Zoo's attributes.
/// Its InputErrors have no place; the reader adds that.
class AttributedGraph {
 public:
  /// `of_graph` may give `delay_unit` and `capacity_unit`.
  AttributedGraph(Attributes of_graph, bool directed);

  void add_node(const std::string& id, const Attributes& attributes);
  void add_link(const std::string& from, const std::string& to, const Attributes& attributes);
  /// Names each node by its label, with its id added where labels repeat.
  Graph finish(Notes& notes);

 private:
  [[nodiscard]] std::optional<Rate> rate_in(const Attributes& attributes);

  Attributes of_graph_;
  Graph graph_;
  std::vector<std::string> labels_;
  std::set<std::string> assumptions_;
};

}  // namespace tiernet::input
