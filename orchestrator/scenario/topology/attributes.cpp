#include "orchestrator/scenario/topology/attributes.hpp"

#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/text/numbers.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/text/table.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

/// The first of `names` that has a value, or nothing.
std::string attribute(const Attributes& attributes, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    const auto found = attributes.find(name);
    if (found != attributes.end() && !Table::is_missing(trim(found->second))) {
      return std::string(trim(found->second));
    }
  }
  return {};
}

std::string numeric_attribute(const Attributes& attributes,
                              std::initializer_list<std::string_view> names) {
  return plain_number(attribute(attributes, names), DecimalMark::unknown);
}

}  // namespace

AttributedGraph::AttributedGraph(Attributes of_graph, bool directed)
    : of_graph_(std::move(of_graph)) {
  graph_.directed = directed;
}

void AttributedGraph::add_node(const std::string& id, const Attributes& attributes) {
  if (id.empty()) throw InputError("the node has no id");
  if (graph_.find(id)) throw InputError("a second node has the id " + in_quotes(id));
  GraphNode& node = graph_.nodes[graph_.node(id)];
  const std::string label = attribute(attributes, {"label", "name"});
  labels_.push_back(checked_node_name(label.empty() ? id : label));
  if (attribute(attributes, {"internal"}) == "0") node.groups = {"external"};
  const std::string latitude = numeric_attribute(attributes, {"latitude", "lat"});
  const std::string longitude = numeric_attribute(attributes, {"longitude", "lon"});
  if (latitude.empty() || longitude.empty()) return;
  node.coordinates = checked_coordinates(parse_number(latitude), parse_number(longitude));
}

std::optional<Rate> AttributedGraph::rate_in(const Attributes& attributes) {
  std::string amount = numeric_attribute(attributes, {"linkspeedraw"});
  std::string unit = "bit/s";
  if (amount.empty() && to_number(attribute(attributes, {"linkspeed"}))) {
    const std::string prefix = attribute(attributes, {"linkspeedunits"});
    if (prefix.size() == 1) return parse_rate(attribute(attributes, {"linkspeed"}) + prefix + unit);
  }
  if (amount.empty()) {
    amount = numeric_attribute(attributes, {"rate", "bandwidth", "capacity"});
    unit = attribute(of_graph_, {"capacity_unit"});
  }
  if (amount.empty() || to_number(amount) == 0) return std::nullopt;
  if (!to_number(amount)) return parse_rate(amount);
  if (!unit.empty()) return parse_rate(amount + " " + unit);
  assumptions_.insert("Ignored the links' rates, which have no unit; write them as 100Mbit/s.");
  return std::nullopt;
}

void AttributedGraph::add_link(const std::string& from, const std::string& to,
                               const Attributes& attributes) {
  for (const std::string& end : {from, to}) {
    if (!graph_.find(end)) throw InputError("no node has the id " + in_quotes(end));
  }
  GraphLink& link = graph_.link(from, to);
  link.rate = rate_in(attributes);
  if (std::string delay = numeric_attribute(attributes, {"delay", "latency"}); !delay.empty()) {
    const std::string unit = attribute(of_graph_, {"delay_unit"});
    if (to_number(delay) && unit.empty()) assumptions_.insert("Read delays without a unit as ms.");
    if (to_number(delay)) delay += unit.empty() ? "ms" : unit;
    link.delay = parse_duration(delay);
  }
  if (const auto weight = numeric_attribute(attributes, {"weight", "cost"}); !weight.empty()) {
    link.weight = parse_weight(weight);
  }
  if (const auto loss = numeric_attribute(attributes, {"loss"}); !loss.empty()) {
    link.loss = parse_share(loss);
  }
}

Graph AttributedGraph::finish(Notes& notes) {
  notes.insert(notes.end(), assumptions_.begin(), assumptions_.end());
  std::map<std::string, int> uses;
  for (const std::string& label : labels_) ++uses[label];
  std::vector<NodeId> all(labels_.size());
  std::iota(all.begin(), all.end(), 0);
  for (const NodeId id : all) {
    GraphNode& node = graph_.nodes[id];
    node.alias = std::exchange(node.name, labels_[id]);
    if (uses[node.name] == 1) continue;
    do {
      node.name = fmt::format("{} ({})", node.name, node.alias);
    } while (uses[node.name]++ > 0);
  }
  graph_.keep(all);
  return std::move(graph_);
}

}  // namespace tiernet::input
