#include "common/error.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include <fmt/format.h>

namespace tiernet {
namespace {

/// Edits that turn `a` into `b`, ignoring case. Swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

InputError::InputError(std::string_view file, std::size_t line, std::string_view cause)
    : std::runtime_error(line == 0 ? fmt::format("{}: {}", file, cause)
                                   : fmt::format("{}:{}: {}", file, line, cause)) {}

std::string suggest(std::string_view unknown, std::span<const std::string> known) {
  constexpr std::size_t kLongestWord = 64;
  constexpr std::size_t kMostListed = 30;
  if (known.empty()) return "none is expected here";

  unknown = unknown.substr(0, kLongestWord);
  const std::string* closest = nullptr;
  std::size_t least = std::max<std::size_t>(1, (unknown.size() + 1) / 3) + 1;
  for (const std::string& word : known) {
    const std::size_t distance = edit_distance(unknown, word.substr(0, kLongestWord));
    if (distance < least) {
      least = distance;
      closest = &word;
    }
  }
  if (closest != nullptr) return fmt::format("did you mean '{}'?", *closest);
  return fmt::format("expected one of: {}{}",
                     fmt::join(known.first(std::min(known.size(), kMostListed)), ", "),
                     known.size() > kMostListed ? ", ..." : "");
}

}  // namespace tiernet
