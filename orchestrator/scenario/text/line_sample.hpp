#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The first lines of a text file, by which its format is told.

namespace tiernet::input {

inline constexpr std::size_t kSampledLines = 100;
/// In order of preference, where several fit equally.
inline constexpr std::array<std::string_view, 5> kSeparators{"\t", ";", ",", "|", " "};

using Cells = std::vector<std::string>;

struct SampledLine {
  std::size_t number = 0;
  std::string text;

  [[nodiscard]] Cells cells(std::string_view separator) const;
};

using LineSample = std::span<const SampledLine>;

/// Without blank lines. Throws an InputError if there are no others.
std::vector<SampledLine> sample_lines(const std::filesystem::path& file);

/// The first separator that cuts most lines into as many fields as the middle one, or kNoSeparator.
std::string_view steady_separator(LineSample sample);

}  // namespace tiernet::input
