#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "node/control/address.hpp"

namespace tiernet {

struct RelayRule {
  Address listen;
  Address target;

  /// Reads HOST:PORT=HOST:PORT, with numeric hosts. Throws an InputError.
  static RelayRule parse(std::string_view text);
};

struct RelayOptions {
  std::vector<RelayRule> rules;
  /// A file such as /proc/PID/ns/net: the targets are in that network namespace.
  std::string target_namespace;
};

/// Passes TCP connections on to routers that their caller has no route to, until a signal ends it.
/// It needs no credentials, since TLS runs from end to end. Once it listens, it prints "listening"
/// and each rule's address. With `lifeline` it also ends when standard input closes.
void run_relay(const RelayOptions& options, bool lifeline);

}  // namespace tiernet
