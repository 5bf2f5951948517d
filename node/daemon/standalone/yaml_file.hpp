#pragma once

#include <filesystem>
#include <string>

#include <yaml-cpp/node/node.h>

namespace tiernet {

/// The one document in a file of UTF-8, UTF-16 or UTF-32. Throws an InputError that names the line.
YAML::Node load_yaml_file(const std::filesystem::path& file);

/// Whether a value that was loaded is text. One in a code page is not, and would be misread.
bool is_utf8_text(std::string value);

}  // namespace tiernet
