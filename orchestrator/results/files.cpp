#include "orchestrator/results/files.hpp"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <random>
#include <sstream>
#include <system_error>

#include <fmt/core.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

constexpr std::string_view kDraftPrefix = ".writing-";

/// False if the folder was there already.
bool try_to_make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError(
        folder.string(), 0,
        fmt::format("cannot make this folder ({}); choose another with --out", error.message()));
  }
  return made;
}

}  // namespace

std::string read_results_file(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(file.string(), 0, std::generic_category().message(errno));
  std::ostringstream content;
  content << stream.rdbuf();
  return std::move(content).str();
}

void write_results_file(const std::filesystem::path& file, std::string_view content) {
  // Not the process id, which shards on two machines that share a folder may have in common.
  const auto draft = file.parent_path() / fmt::format("{}{}", kDraftPrefix, std::random_device{}());
  std::ofstream stream(draft, std::ios::binary);
  stream << content;
  stream.close();
  if (!stream) {
    const int cause = errno;
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw std::system_error(cause, std::generic_category(), "cannot write " + file.string());
  }
  std::filesystem::rename(draft, file);
}

bool is_vacant(const std::filesystem::path& folder) {
  std::error_code error;
  if (!std::filesystem::exists(folder, error)) return true;
  const std::filesystem::directory_iterator entries(folder, error);
  return !error && std::ranges::all_of(entries, [](const auto& entry) {
    return entry.path().filename().string().starts_with(kDraftPrefix);
  });
}

bool is_within(const std::filesystem::path& path, const std::filesystem::path& folder) {
  const auto as_prefix = [](const std::filesystem::path& each) {
    return (std::filesystem::weakly_canonical(std::filesystem::absolute(each)) / "").string();
  };
  return as_prefix(path).starts_with(as_prefix(folder));
}

void make_results_folder(const std::filesystem::path& folder) { try_to_make_folder(folder); }

std::filesystem::path make_numbered_folder(std::string_view stem) {
  for (int number = 1;; ++number) {
    const std::filesystem::path folder = fmt::format("results/{}-{}", to_file_name(stem), number);
    if (try_to_make_folder(folder)) return folder;
  }
}

std::string to_file_name(std::string_view text) {
  constexpr std::size_t kLongest = 48;
  std::string name;
  for (const char letter : text.substr(0, kLongest)) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || (letter == '.' && !name.empty())) {
      name += letter;
    } else if (!name.empty() && name.back() != '-') {
      name += '-';
    }
  }
  if (name.ends_with('-')) name.pop_back();
  return name.empty() ? "unnamed" : name;
}

}  // namespace tiernet
