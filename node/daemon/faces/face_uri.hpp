#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "node/control/address.hpp"

namespace tiernet {

struct FaceUri {
  enum class Scheme : std::uint8_t { udp, tcp, unix_socket };

  Scheme scheme = Scheme::udp;
  Address address;
  std::string path;  ///< Of a Unix socket.

  /// Reads udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH. Throws an InputError.
  static FaceUri parse(std::string_view text);
  [[nodiscard]] std::string text() const;
};

}  // namespace tiernet
