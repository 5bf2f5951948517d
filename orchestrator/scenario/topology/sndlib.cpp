// SNDlib's networks, in its native format and in XML.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/line_reading.hpp"
#include "orchestrator/scenario/topology/xml_file.hpp"

namespace tiernet::input {
namespace {

class SndlibNetwork {
 public:
  void add_node(std::string_view name, std::string_view x, std::string_view y) {
    GraphNode& node = declare_node(graph_, name);
    if (x.empty() || y.empty()) return;
    node.coordinates = {parse_number(with_unit(y, "")), parse_number(with_unit(x, ""))};
    in_pixels = in_pixels || std::abs(node.coordinates->latitude) > 90 ||
                std::abs(node.coordinates->longitude) > 180;
  }

  void add_link(std::string_view from, std::string_view to, std::string_view installed) {
    GraphLink& link = link_declared(graph_, from, to);
    if (installed.empty() || parse_weight(with_unit(installed, "")) == 0) return;
    link.rate = parse_rate(
        with_unit(installed, same_ignoring_case(unit, "GBITPERSEC") ? "Gbit/s" : "Mbit/s"));
    has_rates_ = true;
  }

  void add_demand(std::string_view from, std::string_view to, std::string_view value) {
    graph_.demands.push_back({declared_node(graph_, from), declared_node(graph_, to),
                              parse_weight(with_unit(value, ""))});
  }

  Graph finish(Notes& notes) {
    if (in_pixels) {
      for (GraphNode& node : graph_.nodes) node.coordinates.reset();
      notes.emplace_back("Ignored the nodes' coordinates, which are not degrees.");
    }
    if (has_rates_ && !same_ignoring_case(unit, "GBITPERSEC") &&
        !same_ignoring_case(unit, "MBITPERSEC")) {
      notes.emplace_back("Took the links' installed capacities for Mbit/s.");
    }
    note_ignored("attributes of links", {"costs", "modules that could be added"}, notes);
    graph_.directed = true;
    return std::move(graph_);
  }

  std::string unit;
  bool in_pixels = false;

 private:
  Graph graph_;
  bool has_rates_ = false;
};

/// `words` has no brackets.
void read_sndlib_entry(std::string_view section, LineWords words, SndlibNetwork& network) {
  const auto word = [&](std::size_t index) {
    return index < words.size() ? words[index] : std::string_view();
  };
  if (section == "meta" && same_ignoring_case(words[0], "unit")) network.unit = words.back();
  if (section == "nodes") network.add_node(words[0], word(1), word(2));
  if (section == "links") {
    if (words.size() < 3) throw InputError("expected ID ( FROM TO ) CAPACITY ...");
    network.add_link(words[1], words[2], word(3));
  }
  if (section == "demands") {
    if (words.size() < 5) throw InputError("expected ID ( FROM TO ) UNIT VALUE ...");
    network.add_demand(words[1], words[2], words[4]);
  }
}

std::string_view text_in(const pugi::xml_node& element, const char* child) {
  return trim(element.child(child).text().get());
}

}  // namespace

Graph read_sndlib(const std::filesystem::path& file, Notes& notes) {
  SndlibNetwork network;
  std::string section;
  std::ptrdiff_t depth = 0;
  for_each_line(file, [&](LineWords words) {
    if (words[0].starts_with('?')) return;
    std::string line = fmt::to_string(fmt::join(words, " "));
    const bool is_inside = depth > 0;
    depth += std::ranges::count(line, '(') - std::ranges::count(line, ')');
    std::ranges::replace_if(line, [](char letter) { return letter == '(' || letter == ')'; }, ' ');
    const auto bare = split_words(line);
    if (bare.empty()) return;
    if (is_inside) return read_sndlib_entry(section, bare, network);
    if (bare.size() > 1)
      throw InputError("expected a section such as 'NODES (', found " + in_quotes(line));
    section = lower_case(bare[0]);
  });
  if (depth != 0)
    throw InputError(file.string(), 0, "a bracket is never closed; the file may be cut short");
  return network.finish(notes);
}

Graph read_sndlib_xml(const std::filesystem::path& file, Notes& notes) {
  const XmlFile xml(file);
  const pugi::xml_node root = xml.root_element();
  const pugi::xml_node structure = root.child("networkStructure");
  if (structure.empty()) xml.fail(root, "expected SNDlib's <networkStructure> inside <network>");
  SndlibNetwork network;
  network.unit = text_in(root.child("meta"), "unit");
  network.in_pixels =
      std::string_view(structure.child("nodes").attribute("coordinatesType").value()) == "pixel";
  xml.for_each(structure.child("nodes"), "node", [&](const pugi::xml_node& node) {
    const pugi::xml_node place = node.child("coordinates");
    network.add_node(node.attribute("id").value(), text_in(place, "x"), text_in(place, "y"));
  });
  xml.for_each(structure.child("links"), "link", [&](const pugi::xml_node& link) {
    network.add_link(text_in(link, "source"), text_in(link, "target"),
                     text_in(link.child("preInstalledModule"), "capacity"));
  });
  xml.for_each(root.child("demands"), "demand", [&](const pugi::xml_node& demand) {
    network.add_demand(text_in(demand, "source"), text_in(demand, "target"),
                       text_in(demand, "demandValue"));
  });
  return network.finish(notes);
}

}  // namespace tiernet::input
