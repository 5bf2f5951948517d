#include <algorithm>
#include <map>
#include <utility>

#include <pugixml.hpp>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/attributes.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

/// The code page that the XML declaration names. We tell the forms of Unicode by ourselves.
std::string declared_code_page(const std::filesystem::path& file) {
  const std::string start = first_bytes(file, 256);
  pugi::xml_document head;
  head.load_buffer(start.data(), start.size(), pugi::parse_declaration);
  const std::string name = lower_case(head.first_child().attribute("encoding").value());
  const bool usual =
      name.empty() || name.starts_with("utf") || name.ends_with("ascii") || name == "iso-8859-1";
  return usual ? LineReader::kUsualCodePage : name;
}

bool is_element(const pugi::xml_node& node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

class GraphmlReader {
 public:
  explicit GraphmlReader(const std::filesystem::path& file)
      : file_(file.string()), text_(read_text(file, kLargestTopology, declared_code_page(file))) {
    const auto parsed =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) fail(parsed.offset, std::string("this is not valid XML: ") + parsed.description());
  }

  Graph read(Notes& notes) {
    const pugi::xml_node element = read_top();
    AttributedGraph graph(attributes_of(element, "graph"),
                          std::string_view(element.attribute("edgedefault").value()) == "directed");
    for_each(element, "node", [&](const pugi::xml_node& node) {
      if (!node.child("graph").empty()) throw InputError("graphs inside nodes are not supported");
      graph.add_node(node.attribute("id").value(), attributes_of(node, "node"));
    });
    for_each(element, "edge", [&](const pugi::xml_node& edge) {
      graph.add_link(edge.attribute("source").value(), edge.attribute("target").value(),
                     attributes_of(edge, "edge"));
    });
    for_each(element, "hyperedge",
             [](const auto&) { throw InputError("hyperedges are not supported"); });
    return graph.finish(notes);
  }

 private:
  [[noreturn]] void fail(std::ptrdiff_t offset, std::string_view cause) const {
    const std::string_view before =
        std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0));
    throw InputError(file_, 1 + std::ranges::count(before, '\n'), cause);
  }

  void for_each(const pugi::xml_node& parent, std::string_view name,
                const std::function<void(const pugi::xml_node&)>& action) const {
    for (const pugi::xml_node& child : parent.children()) {
      try {
        if (is_element(child, name)) action(child);
      } catch (const InputError& error) {
        fail(child.offset_debug(), error.what());
      }
    }
  }

  /// Learns the keys, and gives the graph.
  pugi::xml_node read_top() {
    const pugi::xml_node root = document_.document_element();
    for_each(root, "key", [&](const pugi::xml_node& key) {
      const std::string id = key.attribute("id").value();
      const std::string name = lower_case(key.attribute("attr.name").as_string(id.c_str()));
      names_[id] = name;
      if (const auto usual = key.child("default")) {
        defaults_[key.attribute("for").as_string("all")][name] = usual.text().get();
      }
    });
    pugi::xml_node graph;
    for_each(root, "graph", [&](const pugi::xml_node& found) {
      if (!std::exchange(graph, found).empty())
        throw InputError("expected one graph, found a second");
    });
    if (graph.empty()) fail(root.offset_debug(), "expected GraphML, with <graph> inside <graphml>");
    return graph;
  }

  Attributes attributes_of(const pugi::xml_node& element, const std::string& kind) {
    Attributes attributes = defaults_[kind];
    attributes.insert(defaults_["all"].begin(), defaults_["all"].end());
    for (const pugi::xml_node& data : element.children()) {
      if (!is_element(data, "data")) continue;
      const std::string key = data.attribute("key").value();
      attributes[names_.try_emplace(key, lower_case(key)).first->second] = data.text().get();
    }
    return attributes;
  }

  std::string file_;
  std::string text_;
  pugi::xml_document document_;
  std::map<std::string, std::string> names_;    ///< By the id of the key.
  std::map<std::string, Attributes> defaults_;  ///< By the kind of element.
};

}  // namespace

Graph read_graphml(const std::filesystem::path& file, Notes& notes) {
  return GraphmlReader(file).read(notes);
}

std::string without_entities(std::string_view text) {
  if (text.find('&') == std::string_view::npos) return std::string(text);
  pugi::xml_document document;
  const std::string wrapped = "<a b=\"" + std::string(text) + "\"/>";
  if (!document.load_string(wrapped.c_str())) return std::string(text);
  return document.first_child().first_attribute().value();
}

}  // namespace tiernet::input
