#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// By name in lower case.
using Attributes = std::map<std::string, std::string, std::less<>>;

/// Turns the usual names of links' attributes into figures, and remembers what it could not use.
class LinkAttributes {
 public:
  /// `of_graph` may give `delay_unit` and `capacity_unit`.
  explicit LinkAttributes(Attributes of_graph = {}) : of_graph_(std::move(of_graph)) {}

  void apply(Attributes attributes, GraphLink& link);
  void explain(Notes& notes) const;

 private:
  [[nodiscard]] std::optional<Rate> take_rate(Attributes& attributes);

  Attributes of_graph_;
  std::set<std::string> assumptions_;
  std::set<std::string> unused_;
};

/// What GraphML, GML and node-link JSON share: nodes with ids and labels, and the Topology Zoo's
/// attributes. Its InputErrors have no place; the reader adds that.
class AttributedGraph {
 public:
  AttributedGraph(Attributes of_graph, bool directed);

  void add_node(const std::string& id, const Attributes& attributes);
  void add_link(const std::string& from, const std::string& to, const Attributes& attributes);
  void add_demand(const std::string& from, const std::string& to, double traffic);
  /// Names each node by its label, with its id added where labels repeat.
  Graph finish(Notes& notes);

 private:
  [[nodiscard]] NodeId node_with(const std::string& id) const;

  LinkAttributes link_attributes_;
  Graph graph_;
  std::vector<std::string> labels_;
};

}  // namespace tiernet::input
