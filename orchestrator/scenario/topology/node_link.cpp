// The node-link JSON of networkx, D3 and TopoHub.
#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/attributes.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

using GraphJson = nlohmann::json;

/// networkx names the nodes of a grid by lists.
std::string text_of_value(const GraphJson& value) {
  const auto plain = [](const GraphJson& item) {
    return item.is_string()       ? item.get<std::string>()
           : item.is_null()       ? ""
           : item.is_structured() ? "..."
                                  : item.dump();
  };
  if (!value.is_array()) return plain(value);
  std::string text;
  for (const GraphJson& item : value) text += (text.empty() ? "" : ", ") + plain(item);
  return "(" + text + ")";
}

Attributes attributes_in(const GraphJson& object) {
  if (!object.is_object()) throw InputError("expected an object");
  Attributes attributes;
  for (const auto& [key, value] : object.items())
    attributes[lower_case(key)] = text_of_value(value);
  return attributes;
}

/// Null if there is no such key.
const GraphJson& member_of(const GraphJson& object, std::string_view key) {
  static const GraphJson none;
  if (!object.is_object()) return none;
  for (auto each = object.begin(); each != object.end(); ++each) {
    if (same_ignoring_case(each.key(), key)) return *each;
  }
  return none;
}

/// Whether `pos` can be a longitude and a latitude.
bool is_on_earth(const GraphJson& node) {
  const GraphJson& place = member_of(node, "pos");
  return place.is_null() ||
         (place.is_array() && place.size() == 2 && place[0].is_number() && place[1].is_number() &&
          std::abs(place[0].get<double>()) <= 360 && std::abs(place[1].get<double>()) <= 90);
}

class NodeLinkReader {
 public:
  explicit NodeLinkReader(const std::filesystem::path& file)
      : file_(file.string()), root_(parse(file)) {}

  Graph read(Notes& notes) {
    const GraphJson& nodes = member_of(root_, "nodes");
    const GraphJson& links =
        member_of(root_, member_of(root_, "edges").is_null() ? "links" : "edges");
    if (!nodes.is_array() || !links.is_array()) {
      throw InputError(file_, 0,
                       "expected node-link JSON, with the lists 'nodes' and 'edges' or 'links'");
    }
    const GraphJson& about = member_of(root_, "graph");
    AttributedGraph graph(about.is_object() ? attributes_in(about) : Attributes(),
                          member_of(root_, "directed") == true);
    const bool has_degrees = std::all_of(nodes.begin(), nodes.end(), is_on_earth);
    if (!has_degrees) notes.emplace_back("Ignored the nodes' positions, which are not degrees.");
    for_each(nodes, "node", [&](const GraphJson& node) { add_node(node, has_degrees, graph); });
    for_each(links, "link", [&](const GraphJson& link) {
      Attributes attributes = attributes_in(link);
      graph.add_link(id_of(attributes["source"]), id_of(attributes["target"]), attributes);
    });
    add_demands(member_of(about, "demands"), graph);
    return graph.finish(notes);
  }

 private:
  static GraphJson parse(const std::filesystem::path& file) {
    const std::string text = read_text(file, kLargestTopology);
    try {
      return GraphJson::parse(text, nullptr, true, true);
    } catch (const GraphJson::parse_error& error) {
      const auto line =
          std::ranges::count(std::string_view(text).substr(0, error.byte - 1), '\n') + 1;
      throw InputError(file.string(), line, "this is not valid JSON");
    } catch (const GraphJson::out_of_range&) {
      throw InputError(file.string(), 0, "a number is too large");
    }
  }

  void for_each(const GraphJson& list, std::string_view kind,
                const std::function<void(const GraphJson&)>& action) const {
    for (std::size_t index = 0; index < list.size(); ++index) {
      try {
        action(list[index]);
      } catch (const InputError& error) {
        throw InputError(file_, 0, fmt::format("{} {}: {}", kind, index + 1, error.what()));
      }
    }
  }

  void add_node(const GraphJson& node, bool has_degrees, AttributedGraph& graph) {
    Attributes attributes = attributes_in(node);
    if (const GraphJson& place = member_of(node, "pos"); has_degrees && !place.is_null()) {
      attributes.try_emplace("longitude", place[0].dump());
      attributes.try_emplace("latitude", place[1].dump());
    }
    const std::string id =
        attributes.contains("id") ? attributes["id"] : std::to_string(ids_.size());
    graph.add_node(id, attributes);
    ids_.push_back(id);
    known_.insert(id);
    if (attributes.contains("name")) by_name_.try_emplace(attributes["name"], id);
  }

  /// D3 and networkx 1 give the ends of a link by their place in the list, or by their name.
  [[nodiscard]] std::string id_of(const std::string& end) const {
    if (known_.contains(end)) return end;
    if (const auto named = by_name_.find(end); named != by_name_.end()) return named->second;
    const auto place = to_unsigned(end);
    return place && *place < ids_.size() && !to_unsigned(ids_[0]) ? ids_[*place] : end;
  }

  /// TopoHub has them by source and then by target.
  void add_demands(const GraphJson& demands, AttributedGraph& graph) const try {
    if (!demands.is_object()) return;
    for (const auto& [from, row] : demands.items()) {
      for (const auto& [to, traffic] : row.items())
        graph.add_demand(from, to, parse_weight(text_of_value(traffic)));
    }
  } catch (const InputError& error) {
    throw InputError(file_, 0, std::string("demands: ") + error.what());
  }

  std::string file_;
  GraphJson root_;
  std::vector<std::string> ids_;
  std::set<std::string> known_;
  std::map<std::string, std::string> by_name_;
};

}  // namespace

Graph read_node_link(const std::filesystem::path& file, Notes& notes) {
  return NodeLinkReader(file).read(notes);
}

}  // namespace tiernet::input
