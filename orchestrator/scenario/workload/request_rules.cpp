#include "orchestrator/scenario/workload/request_rules.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

/// From a list, which a table gives as lines, or from "a > b > c" or "a b c".
std::vector<std::string_view> names_in_path(std::string_view path) {
  for (const char separator : {'\n', '>'}) {
    if (path.find(separator) == std::string_view::npos) continue;
    std::vector<std::string_view> names = split_at(path, separator);
    std::ranges::transform(names, names.begin(), trim);
    return names;
  }
  return split_words(path);
}

}  // namespace

FaceId face_between(const Adjacency& adjacency, const NodeFinder& nodes, NodeId from, NodeId to) {
  const auto found = std::ranges::find(adjacency[from], to, &Neighbour::node);
  if (found == adjacency[from].end()) {
    throw InputError(fmt::format("there is no link between {} and {}", in_quotes(nodes.name(from)),
                                 in_quotes(nodes.name(to))));
  }
  return static_cast<FaceId>(found - adjacency[from].begin());
}

RuleReader::RuleReader(const Topology& topology, const NodeFinder& nodes, const Catalog& catalog,
                       Columns columns)
    : adjacency_(adjacency_of(topology)), nodes_(nodes), catalog_(catalog), columns_(columns) {}

NodeRule RuleReader::read(const Table& row, ObjectId object) const {
  const bool has_path = !row.cell(columns_.path).empty();
  const bool has_node = !row.cell(columns_.node).empty();
  if (!has_path && !has_node) row.fail("'node' is missing; or give a 'path'");
  NodeRule result;
  if (has_path) result = row.read(columns_.path, [&](auto path) { return follow(path, object); });
  if (has_node) {
    const NodeId node = row.read(columns_.node, [&](auto name) { return nodes_.require(name); });
    if (has_path && node != result.node) {
      row.fail_in(columns_.path, "the path must start at " + in_quotes(nodes_.name(node)));
    }
    result.node = node;
  }
  result.rule.object = catalog_.key(object);
  result.rule.admit = row.quantity(columns_.admit, parse_share).value_or(1);
  return result;
}

NodeRule RuleReader::follow(std::string_view path, ObjectId object) const {
  const std::vector<NodeId>& origins = catalog_.origin_nodes[catalog_.origin_of_object[object]];
  NodeRule result;
  std::vector<NodeId> passed;
  for (const std::string_view name : names_in_path(path)) {
    const NodeId node = nodes_.require(name);
    if (std::ranges::count(passed, node) > 0) {
      throw InputError(fmt::format("the path passes {} twice", in_quotes(name)));
    }
    if (passed.empty()) {
      result.node = node;
    } else {
      result.rule.path.push_back(face_between(adjacency_, nodes_, passed.back(), node));
      result.rule.weight += adjacency_[passed.back()][result.rule.path.back()].weight;
    }
    if (std::ranges::count(origins, node) > 0) return result;
    passed.push_back(node);
  }
  throw InputError(fmt::format("the path must end at an origin of the object, such as {}",
                               in_quotes(nodes_.name(origins.front()))));
}

void settle_rules(std::vector<NodeRule>& rules) {
  const auto pair_of = [](const NodeRule& each) { return std::pair(each.node, each.rule.object); };
  std::erase_if(rules, [](const NodeRule& each) { return each.rule.share == 0; });
  std::ranges::stable_sort(rules, {}, pair_of);
  std::vector<NodeRule> kept;
  for (std::span rest(rules); !rest.empty();) {
    const std::span same(rest.begin(),
                         std::ranges::upper_bound(rest, pair_of(rest[0]), {}, pair_of));
    rest = rest.subspan(same.size());
    double total = 0;
    bool matters = false;
    for (const NodeRule& each : same) {
      total += each.rule.share;
      matters = matters || !each.rule.path.empty() || each.rule.admit < 1;
    }
    if (!matters) continue;
    for (NodeRule& each : same) {
      each.rule.share /= total;
      kept.push_back(std::move(each));
    }
  }
  rules = std::move(kept);
}

}  // namespace tiernet::input
