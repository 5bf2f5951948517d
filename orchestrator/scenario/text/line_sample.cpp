#include "orchestrator/scenario/text/line_sample.hpp"

#include <algorithm>

#include "common/error.hpp"
#include "orchestrator/scenario/text/fields.hpp"
#include "orchestrator/scenario/text/lines.hpp"

namespace tiernet::input {

Cells SampledLine::cells(std::string_view separator) const {
  std::vector<std::string_view> fields;
  std::string storage;
  split_fields(text, separator, fields, storage);
  if (fields.empty()) fields.emplace_back(text);
  return {fields.begin(), fields.end()};
}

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

std::string_view steady_separator(LineSample sample) {
  for (const std::string_view separator : kSeparators) {
    const std::size_t width = sample[sample.size() / 2].cells(separator).size();
    const auto alike = std::ranges::count_if(
        sample, [&](const SampledLine& line) { return line.cells(separator).size() == width; });
    if (width > 1 && 2 * static_cast<std::size_t>(alike) > sample.size()) return separator;
  }
  return kNoSeparator;
}

}  // namespace tiernet::input
