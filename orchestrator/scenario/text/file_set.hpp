#pragma once

#include <filesystem>
#include <vector>

namespace tiernet::input {

/// The file itself, the files in a folder, or those that a pattern such as logs/*.gz matches, in
/// the order of their names. Hidden files are left out.
std::vector<std::filesystem::path> files_of(const std::filesystem::path& path);

}  // namespace tiernet::input
