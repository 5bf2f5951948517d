#include <algorithm>
#include <utility>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/attributes.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

class GmlReader {
 public:
  explicit GmlReader(const std::filesystem::path& file)
      : file_(file.string()), text_(read_text(file, kLargestTopology)), rest_(text_) {}

  Graph read(Notes& notes) {
    read_list(0);
    if (graphs_.size() != 1) {
      throw InputError(file_, 0,
                       "expected one 'graph [ ... ]', found " + std::to_string(graphs_.size()));
    }
    AttributedGraph graph(graphs_[0].values, graphs_[0].values["directed"] == "1");
    for_each(nodes_, [&](Attributes& node) { graph.add_node(node["id"], node); });
    for_each(edges_,
             [&](Attributes& edge) { graph.add_link(edge["source"], edge["target"], edge); });
    return graph.finish(notes);
  }

 private:
  struct List {
    std::size_t line = 0;
    Attributes values;
  };

  void for_each(std::vector<List>& lists, const std::function<void(Attributes&)>& action) const {
    for (List& list : lists) {
      try {
        action(list.values);
      } catch (const InputError& error) {
        throw InputError(file_, list.line, error.what());
      }
    }
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    line_ += std::ranges::count(taken, '\n');
    return taken;
  }

  /// A bracket, a word, or a string with its quotes. Empty at the end of the file.
  std::string_view token() {
    take(rest_.find_first_not_of(" \t\n"));
    while (rest_.starts_with('#')) {
      take(rest_.find('\n'));
      take(rest_.find_first_not_of(" \t\n"));
    }
    if (!rest_.starts_with('"'))
      return take(std::max<std::size_t>(1, rest_.find_first_of(" \t\n[]")));
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) throw InputError(file_, line_, "a quote is never closed");
    return take(close + 1);
  }

  List read_list(int depth) {
    constexpr int kDeepest = 32;
    if (depth > kDeepest) throw InputError(file_, line_, "lists are nested more than 32 deep");
    List list{line_};
    for (std::string_view key = token(); key != (depth == 0 ? "" : "]"); key = token()) {
      if (key.empty()) throw InputError(file_, list.line, "this '[' is never closed");
      const std::size_t line = line_;
      const std::string_view value = token();
      if (key.find_first_of("[]\"") == 0 || value.empty() || value == "]") {
        throw InputError(file_, line, "expected a key and its value, found " + in_quotes(key));
      }
      if (value == "[") {
        keep(lower_case(key), depth, read_list(depth + 1));
      } else {
        list.values[lower_case(key)] =
            without_entities(value[0] == '"' ? value.substr(1, value.size() - 2) : value);
      }
    }
    return list;
  }

  void keep(const std::string& key, int depth, List list) {
    if (depth == 0 && key == "graph") {
      graphs_.push_back(std::move(list));
    } else if (depth == 1 && (key == "node" || key == "edge")) {
      (key == "node" ? nodes_ : edges_).push_back(std::move(list));
    }
  }

  std::string file_;
  std::string text_;
  std::string_view rest_;
  std::size_t line_ = 1;
  std::vector<List> graphs_;
  std::vector<List> nodes_;
  std::vector<List> edges_;
};

}  // namespace

Graph read_gml(const std::filesystem::path& file, Notes& notes) {
  return GmlReader(file).read(notes);
}

}  // namespace tiernet::input
