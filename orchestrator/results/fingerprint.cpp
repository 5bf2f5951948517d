#include "orchestrator/results/fingerprint.hpp"

#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <memory>
#include <optional>

#include <fmt/core.h>
#include <xxhash.h>
#include <yaml-cpp/yaml.h>

#include "orchestrator/results/source_digest.hpp"
#include "orchestrator/scenario/text/file_set.hpp"

namespace tiernet {
namespace {

std::uint64_t digest_bytes(std::string_view bytes, std::uint64_t so_far = 0) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), so_far);
}

/// A sweep names the same large trace in every run, so each version of a file is read once.
std::uint64_t digest_file(const std::filesystem::path& file) {
  static std::map<std::string, std::uint64_t> known;
  const auto changed = std::filesystem::last_write_time(file).time_since_epoch().count();
  const auto [entry, is_new] = known.try_emplace(
      fmt::format("{} {} {}", file.string(), changed, std::filesystem::file_size(file)));
  if (!is_new) return entry->second;

  std::ifstream stream(file, std::ios::binary);
  using Block = std::array<char, std::size_t{1} << 20>;
  const auto block = std::make_unique_for_overwrite<Block>();
  while (stream.read(block->data(), std::ssize(*block)).gcount() > 0) {
    entry->second =
        digest_bytes({block->data(), static_cast<std::size_t>(stream.gcount())}, entry->second);
  }
  return entry->second;
}

/// A trace may be a folder or a pattern. One file gives its own digest.
std::uint64_t digest_trace(const std::string& path) {
  std::optional<std::uint64_t> digest;
  for (const auto& file : input::files_of(path)) {
    digest = digest ? digest_bytes(std::to_string(*digest), digest_file(file)) : digest_file(file);
  }
  return digest.value_or(0);
}

std::uint64_t digest_yaml(const YAML::Node& node) {
  if (node.IsScalar()) {
    const std::string& text = node.Scalar();
    std::error_code not_a_path;
    const bool names_file =
        text.starts_with('/') && std::filesystem::is_regular_file(text, not_a_path);
    return names_file ? digest_file(text) : digest_bytes(text);
  }
  std::uint64_t digest = node.Type();
  for (const auto& child : node) {
    if (node.IsMap() && child.first.Scalar() == "trace" && child.second.Scalar().starts_with('/')) {
      digest += digest_bytes("trace", digest_trace(child.second.Scalar()));
      continue;
    }
    // A sum, because the order of a map's keys means nothing.
    digest = node.IsMap() ? digest + digest_bytes(child.first.Scalar(), digest_yaml(child.second))
                          : digest_bytes(std::to_string(digest), digest_yaml(child));
  }
  return digest;
}

}  // namespace

std::string fingerprint_run(const Scenario& scenario, const NamedBackend& backend, double speed) {
  YAML::Node settings = YAML::Load(scenario.resolved_yaml);
  for (const char* key : {"seed", "name", "variants"}) settings.remove(key);
  // The number is not the version. It stays, so that the first part equals what 0.1.0 stored.
  const std::string how =
      fmt::format("0.1.0 {}{} {}", backend.name, backend.mode, backend.simulated ? 1 : speed);
  return fmt::format("{:016x}-{}", digest_bytes(how, digest_yaml(settings)), source_digest());
}

bool have_same_inputs(std::string_view fingerprint, std::string_view other) {
  return fingerprint.substr(0, fingerprint.find('-')) == other.substr(0, other.find('-'));
}

}  // namespace tiernet
