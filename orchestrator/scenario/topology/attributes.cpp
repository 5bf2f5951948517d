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

/// The same, and removes the one that it gives.
std::string take_numeric(Attributes& attributes, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    std::string value = numeric_attribute(attributes, {name});
    if (value.empty()) continue;
    attributes.erase(attributes.find(name));
    return value;
  }
  return {};
}

}  // namespace

std::optional<Rate> LinkAttributes::take_rate(Attributes& attributes) {
  std::string amount = take_numeric(attributes, {"linkspeedraw"});
  std::string unit = "bit/s";
  // The Topology Zoo states the same rate for display too.
  const std::string prefix = attribute(attributes, {"linkspeedunits"});
  if (const std::string shown = attribute(attributes, {"linkspeed"});
      to_number(shown) && prefix.size() == 1) {
    attributes.erase("linkspeed");
    attributes.erase("linkspeedunits");
    if (amount.empty()) return parse_rate(shown + prefix + unit);
  }
  if (amount.empty()) {
    amount = take_numeric(
        attributes, {"rate", "bandwidth", "capacity", "bw", "linkbandwidth", "link_bandwidth"});
    unit = attribute(of_graph_, {"capacity_unit"});
  }
  if (amount.empty() || to_number(amount) == 0) return std::nullopt;
  if (!to_number(amount)) return parse_link_rate(amount);
  if (!unit.empty()) return parse_link_rate(amount + " " + unit);
  assumptions_.insert("Ignored the links' rates, which have no unit; write them as 100Mbit/s.");
  return std::nullopt;
}

void LinkAttributes::apply(Attributes attributes, GraphLink& link) {
  link.rate = take_rate(attributes);
  if (std::string delay = take_numeric(attributes, {"delay", "latency", "linkdelay", "link_delay"});
      !delay.empty()) {
    const std::string unit = attribute(of_graph_, {"delay_unit"});
    if (to_number(delay) && unit.empty()) assumptions_.insert("Read delays without a unit as ms.");
    if (to_number(delay)) delay += unit.empty() ? "ms" : unit;
    link.delay = parse_duration(delay);
  }
  if (const auto weight = take_numeric(attributes, {"weight", "cost"}); !weight.empty()) {
    link.weight = parse_weight(weight);
  }
  if (const auto loss = take_numeric(attributes, {"loss", "packet_loss", "packetloss"});
      !loss.empty()) {
    link.loss = parse_share(loss);
  }
  if (const auto length = link.delay ? "" : take_numeric(attributes, {"dist"}); !length.empty()) {
    link.kilometres = to_number(length).value_or(-1);
    if (*link.kilometres < 0 || *link.kilometres > 1e12)
      throw InputError("expected a length in km, found " + in_quotes(length));
  }
  for (const auto& [name, value] : attributes) {
    const bool identifies = name == "source" || name == "target" || name == "id" || name == "key";
    if (!identifies && !Table::is_missing(trim(value))) unused_.insert(name);
  }
}

void LinkAttributes::explain(Notes& notes) const {
  notes.insert(notes.end(), assumptions_.begin(), assumptions_.end());
  note_ignored("attributes of links", unused_, notes);
}

AttributedGraph::AttributedGraph(Attributes of_graph, bool directed)
    : link_attributes_(std::move(of_graph)) {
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

NodeId AttributedGraph::node_with(const std::string& id) const {
  if (const auto node = graph_.find(id)) return *node;
  throw InputError("no node has the id " + in_quotes(id));
}

void AttributedGraph::add_link(const std::string& from, const std::string& to,
                               const Attributes& attributes) {
  const NodeId first = node_with(from);
  link_attributes_.apply(attributes, graph_.link(first, node_with(to)));
}

void AttributedGraph::add_demand(const std::string& from, const std::string& to, double traffic) {
  graph_.demands.push_back({node_with(from), node_with(to), traffic});
}

Graph AttributedGraph::finish(Notes& notes) {
  link_attributes_.explain(notes);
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
