#include "node/daemon/standalone/yaml_file.hpp"

#include <fstream>
#include <iterator>
#include <vector>

#include <absl/strings/match.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <iconv.h>
#include <yaml-cpp/yaml.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

/// The parser's own words do not name what an editor or a web page has slipped in.
std::string yaml_hint(const std::string& text) {
  if (absl::StrContains(text, "```")) return "; remove the lines with ```";
  if (absl::StrContains(text, "\u00a0")) return "; replace the no-break spaces with plain ones";
  return absl::StrContains(text, "\n\t") ? "; indent with spaces, not tabs" : "";
}

/// The parser would pass over it in silence. 0 if there is none.
std::size_t line_of_second_document(const std::string& text, std::size_t first_line) {
  const std::vector<std::string> lines = absl::StrSplit(text, '\n');
  bool parted = false;
  for (std::size_t index = first_line; index < lines.size(); ++index) {
    const std::string& line = lines[index];
    const std::size_t start = line.find_first_not_of(" \t");
    if (line.starts_with("---") || line.starts_with("...")) {
      parted = true;
    } else if (parted && start != std::string::npos && line[start] != '#') {
      return index + 1;
    }
  }
  return 0;
}

}  // namespace

YAML::Node load_yaml_file(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream || is_directory(file)) throw InputError(file.string(), 0, "cannot be read");
  std::string text(std::istreambuf_iterator<char>(stream), {});
  const bool is_wide = absl::StrContains(text, '\0');
  if (!is_wide) text = absl::StrReplaceAll(text, {{"\r\n", "\n"}, {"\r", "\n"}});
  try {
    YAML::Node top = YAML::Load(text);
    if (const std::size_t line =
            top.IsMap() ? line_of_second_document(text, top.Mark().line + 1) : 0) {
      throw InputError(file.string(), line, "expected one YAML document, found a second");
    }
    return top;
  } catch (const YAML::Exception& error) {
    throw InputError(file.string(), error.mark.line + 1,
                     "this is not valid YAML: " + error.msg + yaml_hint(text));
  }
}

bool is_utf8_text(std::string value) {
  iconv_t converter = iconv_open("UTF-8", "UTF-8");
  std::string copy = value;
  char* from = value.data();
  char* to = copy.data();
  std::size_t left = value.size();
  std::size_t room = left;
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  return left == 0;
}

}  // namespace tiernet
