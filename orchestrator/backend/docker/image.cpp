#include "orchestrator/backend/docker/image.hpp"

#include <fstream>
#include <map>

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>
#include <xxhash.h>

#include "orchestrator/backend/real/fleet.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

namespace fs = std::filesystem;

/// Each file of an image, and the file here that it is a copy of.
using ImageFiles = std::map<fs::path, fs::path>;

/// ldd prints "NAME => FILE (ADDRESS)" for a library, and "FILE (ADDRESS)" for the loader.
void add_libraries(const fs::path& program, ImageFiles& files) {
  if (!succeeds({"ldd", program})) return;  // It is linked statically.
  for (const std::string& padded : lines_of(output_of({.command = {"ldd", program}}))) {
    const std::string line(absl::StripAsciiWhitespace(padded.substr(0, padded.rfind(" (0x"))));
    const std::size_t arrow = line.find(" => ");
    const std::string name = line.substr(0, arrow);
    const std::string file = arrow == std::string::npos ? line : line.substr(arrow + 4);
    if (file == "not found") {
      throw std::runtime_error(
          fmt::format("{} needs {}, which is missing", program.string(), name));
    }
    if (file.starts_with('/')) files[fs::path("/usr/local/lib") / name] = file;
  }
}

std::uint64_t hash_of_files(const ImageFiles& files, const std::string& layout) {
  std::uint64_t hash = XXH3_64bits(layout.data(), layout.size());
  std::string block(std::size_t{1} << 20, '\0');
  for (const auto& [inside, source] : files) {
    std::ifstream in(source, std::ios::binary);
    while (in.read(block.data(), std::ssize(block)).gcount() > 0) {
      hash = XXH3_64bits_withSeed(block.data(), in.gcount(), hash);
    }
  }
  return hash;
}

void stage_image(const fs::path& root, const ImageFiles& files, const Words& writable_folders) {
  for (const auto& [inside, source] : files) {
    const fs::path link = root / inside.relative_path();
    fs::create_directories(link.parent_path());
    fs::create_symlink(fs::absolute(source), link);
  }
  for (const std::string& folder : writable_folders) {
    const fs::path staged = root / fs::path(folder).relative_path();
    fs::create_directories(staged);
    fs::permissions(staged, fs::perms::all | fs::perms::sticky_bit);
  }
}

}  // namespace

std::string tier_mount_point(std::size_t ordinal) { return fmt::format("/cache/{}", ordinal); }

std::string plugin_in_image(std::size_t ordinal) { return fmt::format("/plugins/{}.so", ordinal); }

std::string PackedImage::load_into(const DockerEngine& engine, const std::string& run) const {
  const std::string entry_point = "/usr/local/bin/" + name;
  ImageFiles files{{entry_point, program}};
  add_libraries(program, files);
  for (std::size_t ordinal = 0; const fs::path& plugin : plugins) {
    files[plugin_in_image(ordinal++)] = plugin;
    add_libraries(absolute(plugin), files);
  }
  const Words settings{"--change=ENTRYPOINT [" + in_quotes(entry_point) + "]",
                       "--change=ENV PATH=/usr/local/bin LD_LIBRARY_PATH=/usr/local/lib",
                       fmt::format("--change=USER {}", kContainerUser),
                       "--change=LABEL tiernet.packed=true"};
  std::string image =
      fmt::format("tiernet/{}:{:016x}", name,
                  hash_of_files(files, absl::StrJoin(settings + writable_folders, " ")));
  if (engine.has_image(image)) return image;

  const ScratchFolder scratch(run, "image");
  const fs::path root = scratch.path() / "root";
  const fs::path archive = scratch.path() / "image.tar";
  stage_image(root, files, writable_folders);
  output_of({.command = {"tar", "--create", "--dereference", "--owner=0", "--group=0",
                         "--mode=a+rX", "--file", archive, "--directory", root, "."}});
  engine.call(Words{"import"} + settings + Words{archive, image});
  return image;
}

PackedImage router_image(const Scenario& scenario) {
  PackedImage image{node_program(), "tiernet-node", {kCredentialsFolder}, scenario.plugins};
  for (std::size_t ordinal = 0; ordinal < kMostTierVolumes; ++ordinal) {
    image.writable_folders.push_back(tier_mount_point(ordinal));
  }
  return image;
}

}  // namespace tiernet
