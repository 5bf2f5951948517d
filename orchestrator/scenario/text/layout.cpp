#include "orchestrator/scenario/text/layout.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>

#include <fmt/format.h>

#include "orchestrator/scenario/text/fields.hpp"
#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

constexpr std::size_t kSampledLines = 100;
constexpr std::size_t kLongestTitle = 30;
constexpr std::size_t kLongestTitleOverOneColumn = 3;
/// In order of preference, where several fit equally.
constexpr std::array kSeparators{'\t', ';', ',', '|', ' '};

using Cells = std::vector<std::string>;

struct SampledLine {
  std::size_t number = 0;
  std::string text;

  [[nodiscard]] Cells cells(char separator) const {
    std::vector<std::string_view> fields;
    std::string storage;
    split_fields(text, separator, fields, storage);
    return {fields.begin(), fields.end()};
  }
};

using Sample = std::span<const SampledLine>;

std::vector<SampledLine> sample_lines(const std::filesystem::path& file) {
  LineReader reader(file);
  std::vector<SampledLine> sample;
  while (sample.size() < kSampledLines) {
    const auto line = reader.next();
    if (!line) break;
    if (line->find_first_not_of(" \t,;|\"") == std::string_view::npos) continue;
    sample.push_back({reader.line(), std::string(*line)});
  }
  if (sample.empty()) throw InputError(reader.file(), 0, "the file is empty");
  return sample;
}

/// "Object_ID" and "object id" both give "objectid".
std::string header_key(std::string_view header) {
  std::string key = lower_case(header);
  std::erase_if(key, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return key;
}

struct Header {
  std::string whole;
  std::string without_unit;
  std::string unit;
};

/// Reads "delay (ms)", "delay [ms]" and "delay_ms".
Header parse_header(std::string_view text) {
  constexpr std::array<std::string_view, 20> kUnits{
      "ns",  "us", "ms",  "s",  "sec", "seconds", "min",  "b",    "bytes", "kb",
      "kib", "mb", "mib", "gb", "gib", "bps",     "kbps", "mbps", "gbps",  "%"};
  Header header{.whole = header_key(text)};
  const bool bracketed = text.ends_with(')') || text.ends_with(']');
  const std::size_t cut = text.find_last_of(bracketed ? "([" : "_ ");
  if (cut == std::string_view::npos) return header;
  const std::string_view unit = trim(text.substr(cut + 1, text.size() - cut - (bracketed ? 2 : 1)));
  if (!bracketed && std::ranges::find(kUnits, lower_case(unit)) == kUnits.end()) return header;
  header.without_unit = header_key(text.substr(0, cut));
  header.unit = unit;
  return header;
}

Table::Found find_column(const Column& column, std::span<const Header> headers) {
  if (column.position) return {.field = *column.position};
  for (const std::string& name : column.headers) {
    const std::string key = header_key(name);
    for (std::size_t field = 0; field < headers.size() && !key.empty(); ++field) {
      const Header& header = headers[field];
      if (header.whole == key || header.without_unit == key) return {field, header.unit};
    }
  }
  return {};
}

/// A line tried as the header.
struct HeaderGuess {
  TableLayout layout;
  std::size_t score = 0;
  const Column* missing = nullptr;
  bool is_certain = false;  ///< No later line needs to be tried.
};

HeaderGuess try_header(Sample from_here, char separator, std::span<const Column> columns) {
  HeaderGuess guess;
  Cells cells = from_here[0].cells(separator);
  // A title is words with spaces too.
  const bool ragged = from_here.size() > 1 && from_here[1].cells(separator).size() != cells.size();
  if (separator == ' ' && ragged) return guess;

  guess.layout = {cells.size() == 1 ? kNoSeparator : separator, from_here[0].number, cells.size(),
                  std::move(cells)};
  guess.layout.columns = match_columns(columns, guess.layout.header);
  for (const Column& column : columns) {
    const Table::Found& found = guess.layout.columns[&column - columns.data()];
    if (found.field != Table::kAbsent && !column.position) guess.score += 4;
    if (found.field == Table::kAbsent && column.required && guess.missing == nullptr) {
      guess.missing = &column;
    }
  }
  if (guess.score > 0 && separator != ' ') guess.score += ragged ? 1 : 2;
  guess.is_certain = guess.score > 0 && guess.missing == nullptr && separator != ' ' && !ragged &&
                     guess.layout.width > 1;
  return guess;
}

HeaderGuess best_header(Sample sample, std::span<const Column> columns) {
  HeaderGuess best;
  const auto rank = [](const HeaderGuess& guess) {
    return std::pair(guess.score > 0 && guess.missing == nullptr, guess.score);
  };
  for (std::size_t line = 0; line < std::min(sample.size(), kLongestTitle); ++line) {
    const bool commented = line > 0 && sample[line - 1].text.starts_with('#');
    for (const char separator : kSeparators) {
      HeaderGuess guess = try_header(sample.subspan(line), separator, columns);
      // Further down, a lone word such as "key" is likelier an id than a header.
      if (guess.layout.width == 1 && line > kLongestTitleOverOneColumn && !commented) continue;
      if (rank(guess) > rank(best)) best = std::move(guess);
    }
    if (best.is_certain) break;
  }
  return best;
}

/// The first separator that cuts most lines into as many fields as the last whole one.
char steady_separator(Sample sample) {
  for (const char separator : kSeparators) {
    const std::size_t width = sample[sample.size() / 2].cells(separator).size();
    const auto alike = std::ranges::count_if(
        sample, [&](const SampledLine& line) { return line.cells(separator).size() == width; });
    if (width > 1 && 2 * static_cast<std::size_t>(alike) > sample.size()) return separator;
  }
  return kNoSeparator;
}

bool has_digit(std::string_view text) { return std::ranges::any_of(text, is_digit); }

/// Whether the first line is like those below it, rather than a header that we do not know.
bool starts_with_data(Sample sample, char separator) {
  const Cells first = sample[0].cells(separator);
  bool digits_below = true;
  bool numbers_below = sample.size() > 1;
  for (const SampledLine& line : sample.subspan(1)) {
    const Cells cells = line.cells(separator);
    if (std::ranges::find_first_of(cells, first) != cells.end()) return true;
    digits_below = digits_below && has_digit(line.text);
    numbers_below = numbers_below && std::ranges::any_of(cells, [](const std::string& cell) {
                      return to_number(cell).has_value();
                    });
  }
  if (std::ranges::any_of(first, [](const auto& cell) { return to_number(cell).has_value(); })) {
    return true;
  }
  if (numbers_below) return false;
  return has_digit(sample[0].text) || sample[0].text.find('/') != std::string::npos ||
         (first.size() == 1 && !digits_below);
}

std::optional<TableLayout> layout_by_position(Sample sample, std::span<const Column> columns) {
  while (sample.size() > 1 && sample[0].text.starts_with('#')) sample = sample.subspan(1);
  TableLayout layout{steady_separator(sample), sample[0].number - 1};
  layout.width = sample[0].cells(layout.separator).size();
  const bool numbered = std::ranges::any_of(
      columns, [](const Column& column) { return column.position.has_value(); });
  std::size_t required = 0;
  for (const Column& column : columns) {
    if (numbered && column.required && !column.position) return std::nullopt;
    layout.columns.push_back(
        {column.position.value_or(column.required && !numbered ? required++ : Table::kAbsent)});
  }
  const bool headless = starts_with_data(sample, layout.separator);
  if (!numbered && (!headless || layout.width != required)) return std::nullopt;
  if (!headless) ++layout.lines_before_rows;
  return layout;
}

[[noreturn]] void refuse_layout(const std::string& file, Sample sample, const HeaderGuess& guess,
                                std::span<const Column> columns) {
  const bool partly = guess.score > 0;
  const Column& missing =
      partly ? *guess.missing : *std::ranges::find(columns, true, &Column::required);
  Cells found = partly ? guess.layout.header : sample[0].cells(steady_separator(sample));
  found.resize(std::min<std::size_t>(found.size(), 20));
  for (std::string& cell : found) cell = in_quotes(cell);
  throw InputError(
      file, partly ? guess.layout.lines_before_rows : sample[0].number,
      fmt::format("expected a header with a column for '{}' (named {}), found {}", missing.name,
                  fmt::join(missing.headers, ", "), fmt::join(found, ", ")));
}

void refuse_twin_headers(const std::string& file, const TableLayout& layout) {
  for (const Table::Found& found : layout.columns) {
    if (found.field >= layout.header.size()) continue;
    const std::string& header = layout.header[found.field];
    if (std::ranges::count(layout.header, header_key(header), header_key) > 1) {
      throw InputError(file, layout.lines_before_rows,
                       fmt::format("two columns are named {}", in_quotes(header)));
    }
  }
}

/// Each column goes by its own cells, or else by what is usual with the separator.
void detect_decimal_marks(Sample sample, TableLayout& layout) {
  for (const SampledLine& line : sample) {
    if (line.number <= layout.lines_before_rows) continue;
    const Cells cells = line.cells(layout.separator);
    for (Table::Found& found : layout.columns) {
      if (found.field < cells.size() && found.mark == DecimalMark::unknown) {
        found.mark = decimal_mark_of(cells[found.field]);
      }
    }
  }
  if (layout.separator != ';') return;
  for (Table::Found& found : layout.columns) {
    const bool commas = std::ranges::any_of(sample, [&](const SampledLine& line) {
      const Cells cells = line.cells(';');
      return found.field < cells.size() && cells[found.field].find(',') != std::string::npos;
    });
    if (commas && found.mark == DecimalMark::unknown) found.mark = DecimalMark::comma;
  }
}

}  // namespace

std::vector<Table::Found> match_columns(std::span<const Column> columns,
                                        std::span<const std::string> header) {
  std::vector<Header> headers;
  std::ranges::transform(header, std::back_inserter(headers), parse_header);
  std::vector<Table::Found> found;
  for (const Column& column : columns) found.push_back(find_column(column, headers));
  return found;
}

TableLayout detect_layout(const std::filesystem::path& file, std::span<const Column> columns) {
  const std::vector<SampledLine> sample = sample_lines(file);
  const HeaderGuess guess = best_header(sample, columns);
  std::optional<TableLayout> layout;
  if (guess.score > 0 && guess.missing == nullptr) {
    layout = guess.layout;
  } else if (guess.score == 0 || starts_with_data(sample, steady_separator(sample))) {
    layout = layout_by_position(sample, columns);
  }
  if (!layout) refuse_layout(file.string(), sample, guess, columns);
  refuse_twin_headers(file.string(), *layout);
  detect_decimal_marks(sample, *layout);
  return *layout;
}

}  // namespace tiernet::input
