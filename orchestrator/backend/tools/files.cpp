#include "orchestrator/backend/tools/files.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include "node/control/setup.hpp"
#include "orchestrator/backend/tools/settings.hpp"

namespace tiernet {

namespace fs = std::filesystem;

void write_text(const fs::path& file, std::string_view text) {
  fs::create_directories(file.parent_path());
  std::ofstream out(file, std::ios::binary);
  if (!(out << text << std::flush)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
  }
}

void replace_text(const fs::path& file, std::string_view text) {
  const fs::path draft = fs::path(file) += ".part";
  write_text(draft, text);
  fs::rename(draft, file);
}

void unpack_embedded(std::string_view source, const fs::path& destination) {
  static constexpr std::pair<std::string_view, std::string_view> kFiles[] = {
#include "embedded_files.inc"
  };
  for (const auto& [name, content] : kFiles) {
    if (name.starts_with(source)) {
      write_text(destination.string().append(name.substr(source.size())), content);
    }
  }
}

std::string in_quotes(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += absl::ascii_iscntrl(letter) ? fmt::format("\\u{:04x}", int{letter})
                                          : std::string(1, letter);
  }
  return quoted + '"';
}

fs::path private_folder(const std::string& run, std::string_view purpose) {
  return default_cache_folder() / fmt::format("{}-{}", run_name(run), purpose);
}

fs::path make_private_folder(const std::string& run, std::string_view purpose) {
  fs::path folder = private_folder(run, purpose);
  if (mkdir(folder.c_str(), S_IRWXU) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make " + folder.string());
  }
  return folder;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void make_readable_by_all(const fs::path& path) {
  if (fs::is_symlink(path)) return;
  const bool is_folder = fs::is_directory(path);
  fs::permissions(path, static_cast<fs::perms>(is_folder ? 0555 : 0444), fs::perm_options::add);
  if (!is_folder) return;
  for (const auto& entry : fs::directory_iterator(path)) make_readable_by_all(entry.path());
}

}  // namespace tiernet
