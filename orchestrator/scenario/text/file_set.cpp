#include "orchestrator/scenario/text/file_set.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include <fnmatch.h>

namespace tiernet::input {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// A name that exists stands for itself, whatever characters it has.
Paths entries_matching(const Paths& folders, const std::filesystem::path& pattern) {
  Paths found;
  std::error_code ignored;
  for (const std::filesystem::path& folder : folders) {
    if (std::filesystem::exists(folder / pattern, ignored)) {
      found.push_back(folder / pattern);
      continue;
    }
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
      if (fnmatch(pattern.c_str(), entry.path().filename().c_str(), FNM_PERIOD) == 0) {
        found.push_back(entry.path());
      }
    }
  }
  return found;
}

}  // namespace

std::vector<std::filesystem::path> files_of(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  if (!is_folder && std::filesystem::exists(path, ignored)) return {path};
  Paths found{"/"};
  for (const auto& part :
       std::filesystem::absolute(is_folder ? path / "*" : path).relative_path()) {
    found = entries_matching(found, part);
  }
  std::erase_if(found,
                [&](const auto& each) { return std::filesystem::is_directory(each, ignored); });
  std::ranges::sort(
      found, [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return found;
}

}  // namespace tiernet::input
