#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "node/control/address.hpp"

namespace tiernet {

/// The body of a page of a server that we started, or nothing unless it answers 200 in seconds.
std::optional<std::string> fetch_page(const Address& server, const std::string& path);

/// A TCP port that nothing listens on just now.
std::uint16_t free_port(const std::string& host);

}  // namespace tiernet
