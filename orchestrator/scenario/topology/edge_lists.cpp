// Tables with no header: edge lists, as networkx writes them, and adjacency matrices.
#include <algorithm>
#include <functional>
#include <optional>

#include <fmt/core.h>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/numbers.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/attributes.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

bool is_remark(std::string_view line) {
  return line.find_first_not_of(" \t,;") == std::string_view::npos || line[0] == '#' ||
         line[0] == '%' || line.starts_with("sep=");
}

/// Cuts a line up to any attributes in braces, which stay one cell.
Cells cells_before_braces(const SampledLine& line, std::string_view separator) {
  const std::size_t brace = line.text.find('{');
  Cells cells =
      SampledLine{0, line.text.substr(0, std::min(brace, line.text.find(" #")))}.cells(separator);
  while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
  if (brace != std::string::npos)
    cells.emplace_back(trim(std::string_view(line.text).substr(brace)));
  return cells;
}

/// The rows of a file, cut at the first separator that the first of them has.
class HeadlessRows {
 public:
  explicit HeadlessRows(LineSample sample) {
    for (const SampledLine& line : sample) {
      if (is_remark(line.text)) continue;
      if (first.empty()) {
        const auto* found = std::ranges::find_if(kSeparators, [&](std::string_view each) {
          return SampledLine{0, line.text.substr(0, line.text.find('{'))}.cells(each).size() > 1;
        });
        if (found != kSeparators.end()) separator_ = *found;
      }
      first.push_back(cells_before_braces(line, separator_));
      for (const std::string& cell : first.back()) {
        if (mark == DecimalMark::unknown && first.back().size() > 2 && &cell > &first.back()[1])
          mark = decimal_mark_of(cell);
      }
    }
  }

  void for_each(const std::filesystem::path& file,
                const std::function<void(const Cells&)>& action) const {
    LineReader reader(file);
    while (const auto line = reader.next()) {
      try {
        if (!is_remark(*line)) action(cells_before_braces({0, std::string(*line)}, separator_));
      } catch (const InputError& error) {
        reader.fail(error.what());
      }
    }
  }

  std::vector<Cells> first;
  DecimalMark mark = DecimalMark::unknown;

 private:
  std::string_view separator_ = " ";
};

bool is_figure(const std::string& cell) {
  return to_number(plain_number(cell, DecimalMark::point)).has_value();
}

/// A Python dictionary of plain values: {'weight': 2, 'delay': '5ms'}.
Attributes parse_dictionary(std::string_view text) {
  if (!text.ends_with('}'))
    throw InputError("expected attributes such as {'weight': 2}, found " + in_quotes(text));
  std::vector<std::string> parts(1);
  char quote = 0;
  int depth = 0;
  for (const char letter : text.substr(1, text.size() - 2)) {
    if (quote == 0 ? letter == '\'' || letter == '"' : letter == quote) {
      quote = quote == 0 ? letter : '\0';
    } else if (quote == 0 && depth == 0 && letter == (parts.size() % 2 == 1 ? ':' : ',')) {
      parts.emplace_back();
    } else {
      if (quote == 0)
        depth += static_cast<int>(letter == '(' || letter == '[' || letter == '{') -
                 static_cast<int>(letter == ')' || letter == ']' || letter == '}');
      parts.back() += letter;
    }
  }
  Attributes attributes;
  for (std::size_t at = 0; at + 1 < parts.size(); at += 2)
    attributes[lower_case(trim(parts[at]))] = trim(parts[at + 1]);
  return attributes;
}

/// The names over a matrix's columns, if its rows start with the same.
Cells matrix_labels(const std::vector<Cells>& rows) {
  if (rows.size() < 2 || rows[1].size() < 3) return {};
  const std::size_t count = rows[1].size() - 1;
  if (rows[0].size() != count && rows[0].size() != count + 1) return {};
  Cells labels(rows[0].end() - static_cast<std::ptrdiff_t>(count), rows[0].end());
  if (rows[0].size() > count ? is_figure(rows[0][0]) : rows.size() > count + 1) return {};
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (row > count || rows[row][0] != labels[row - 1]) return {};
  }
  return labels;
}

void add_matrix_nodes(const Cells& labels, std::size_t count, Graph& graph) {
  for (std::size_t node = 0; node < count; ++node) {
    if (graph.node(labels.empty() ? std::to_string(node) : labels[node]) != node)
      throw InputError("two columns have one name");
  }
}

void add_matrix_row(NodeId from, std::span<const std::string> entries, DecimalMark mark,
                    Graph& graph) {
  for (NodeId to = 0; to < entries.size(); ++to) {
    const double value = entries[to] == "0" ? 0 : parse_weight(plain_number(entries[to], mark));
    if (value > 0) graph.link(from, to).weight = value;
  }
}

}  // namespace

bool starts_as_edge_list(LineSample sample) {
  const HeadlessRows rows(sample);
  const auto is_edge = [](const Cells& row) {
    return row.size() == 2 || (row.size() == 3 && (row[2].starts_with('{') || is_figure(row[2])));
  };
  const auto has_third = [](const Cells& row) { return row.size() == 3; };
  // A bare pair on each line is a table, which may have a header or a title.
  return !rows.first.empty() && is_edge(rows.first[0]) &&
         std::ranges::any_of(rows.first, has_third) &&
         (has_third(rows.first[0]) ||
          !std::ranges::all_of(std::span(rows.first).subspan(1), has_third)) &&
         10 * std::ranges::count_if(rows.first, is_edge) >= 8 * std::ssize(rows.first);
}

Graph read_edge_list(const std::filesystem::path& file, Notes& notes) {
  const HeadlessRows rows(sample_lines(file));
  Graph graph;
  graph.directed = true;
  LinkAttributes attributes;
  bool has_weights = false;
  rows.for_each(file, [&](const Cells& row) {
    if (row.size() < 2 || row[1].starts_with('{'))
      throw InputError("expected FROM TO, and perhaps a weight");
    GraphLink& link = graph.link(row[0], row[1]);
    if (row.size() == 2) return;
    if (row[2].starts_with('{')) return attributes.apply(parse_dictionary(row[2]), link);
    Attributes others;
    for (std::size_t field = 3; field < row.size(); ++field)
      others[fmt::format("column {}", field + 1)] = row[field];
    attributes.apply(others, link);
    link.weight = parse_weight(plain_number(row[2], rows.mark));
    has_weights = true;
  });
  if (has_weights)
    notes.emplace_back(
        "Took the third column for weights; a first line such as 'from to delay_ms' would say "
        "otherwise.");
  attributes.explain(notes);
  return graph;
}

bool starts_as_matrix(LineSample sample) {
  const std::vector<Cells> rows = HeadlessRows(sample).first;
  if (!matrix_labels(rows).empty())
    return std::ranges::all_of(std::span(rows[1]).subspan(1), is_figure);
  const std::size_t size = rows.empty() ? 0 : rows[0].size();
  if (size < 3 || !std::ranges::all_of(rows[0], is_figure)) return false;
  if (size > 3) return rows.size() == size || (rows.size() < size && size > 5);
  // Three rows of three numbers may be three weighted links.
  const auto is_zero = [&](std::size_t at) {
    return rows[at].size() == 3 && to_number(rows[at][at]) == 0;
  };
  return rows.size() == 3 && is_zero(0) && is_zero(1) && is_zero(2);
}

Graph read_matrix(const std::filesystem::path& file, Notes& notes) {
  const HeadlessRows rows(sample_lines(file));
  const Cells labels = matrix_labels(rows.first);
  const std::size_t skipped = labels.empty() ? 0 : 1;
  const std::size_t size = !labels.empty()      ? labels.size()
                           : rows.first.empty() ? 0
                                                : rows.first[0].size();
  Graph graph;
  graph.directed = true;
  std::size_t read = 0;
  rows.for_each(file, [&](const Cells& row) {
    if (read == 0) add_matrix_nodes(labels, size, graph);
    if (read++ < skipped) return;
    const std::size_t from = read - 1 - skipped;
    if (row.size() != size + skipped || from >= size) {
      throw InputError(fmt::format("expected {0} rows of {0} numbers, found {1} in row {2}", size,
                                   row.size() - skipped, from + 1));
    }
    add_matrix_row(static_cast<NodeId>(from), std::span(row).subspan(skipped), rows.mark, graph);
  });
  if (read != size + skipped) {
    throw InputError(file.string(), 0,
                     fmt::format("expected {0} rows of {0} numbers, found {1}", size,
                                 count_of(read - skipped, "row")));
  }
  if (std::ranges::any_of(graph.links, [](const GraphLink& link) { return link.weight != 1; })) {
    notes.emplace_back("Took the matrix's entries for weights, and 0 for no link.");
  } else {
    for (GraphLink& link : graph.links) link.weight.reset();
  }
  return graph;
}

}  // namespace tiernet::input
