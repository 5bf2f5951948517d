#pragma once

#include <filesystem>
#include <string>

#include "orchestrator/backend/docker/engine.hpp"

namespace tiernet {

/// Whom containers run as. docker/Dockerfile agrees with this and with router_image().
inline constexpr const char* kContainerUser = "65532:65532";
inline constexpr const char* kCredentialsFolder = "/credentials";
inline constexpr std::size_t kMostTierVolumes = 16;

/// Where a container mounts the volume of its file tier number `ordinal`.
std::string tier_mount_point(std::size_t ordinal);

/// Where a container finds the scenario's plugin number `ordinal`.
std::string plugin_in_image(std::size_t ordinal);

/// An image of a program on this machine, with its libraries and nothing else.
struct PackedImage {
  std::filesystem::path program;
  std::string name;  ///< Of the image, and of the program in /usr/local/bin.
  /// Mount points. A new volume takes its permissions from the folder that it covers.
  Words writable_folders;
  std::vector<std::filesystem::path> plugins;  ///< Each goes to its plugin_in_image().

  /// Puts it on `engine` unless it is there, and returns NAME:TAG. The tag is a hash of the files,
  /// so an image never outlasts the build it came from.
  [[nodiscard]] std::string load_into(const DockerEngine& engine, const std::string& run) const;
};

PackedImage router_image(const Scenario& scenario);

}  // namespace tiernet
