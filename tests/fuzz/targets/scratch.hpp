#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tiernet::fuzz {

/// This process's own, in memory where the system allows it. It is removed at exit.
const std::filesystem::path& scratch_folder();

void write_file(const std::filesystem::path& file, std::string_view bytes);
std::string read_file(const std::filesystem::path& file);

}  // namespace tiernet::fuzz
