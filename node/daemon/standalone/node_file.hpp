#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "node/control/setup.hpp"
#include "node/daemon/faces/face_uri.hpp"
#include "node/daemon/faces/socket_address.hpp"
#include "node/wire/codec.hpp"

namespace tiernet {

/// The configuration of a router that runs by itself; see docs/standalone.md.
struct NodeFile {
  struct Neighbour {
    bool over_tcp = false;
    SocketAddress address;
    std::size_t mtu = wire::kMaxPacketSize;
  };

  RouterConfig config;
  std::vector<Neighbour> neighbours;  ///< One for each link.
  std::optional<Address> udp;         ///< Where neighbours' packets come to.
  std::optional<FaceUri> tcp;
  std::vector<FaceUri> applications;
  std::optional<Address> metrics;

  /// Throws an InputError that names the line. Paths are relative to the file.
  static NodeFile read(const std::filesystem::path& file);
};

}  // namespace tiernet
