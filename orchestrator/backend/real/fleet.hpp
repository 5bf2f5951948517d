#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "node/control/address.hpp"
#include "node/control/credentials.hpp"
#include "orchestrator/backend/backend.hpp"

namespace tiernet {

struct RouterExit {
  NodeId node = 0;
  std::string cause;  ///< Ends the sentence "router 'X' ...": "was killed by signal 9".
};

/// The router processes of one run. This is all that differs between the real backends. Each is
///
///   tiernet-node --data HOST:PORT --control HOST:PORT --metrics HOST:PORT [--cache-folder DIR]
///                [--credentials FILE] [--lifeline] [--plugin FILE]...
///
/// and learns the rest over gRPC. Port 0 picks a free one; once it listens, a router prints
/// "listening DATA CONTROL METRICS" on standard output. It logs to standard error. With --lifeline
/// it exits when its standard input closes. `tiernet-node --health`, with the same --control and
/// credentials, exits 0 if the router answers.
class Fleet {
 public:
  virtual ~Fleet() = default;

  /// Whether all control traffic stays on loopback, and so needs no TLS.
  [[nodiscard]] virtual bool loopback_only() const { return false; }

  /// Starts every router. They need not be listening yet. `run` is a few hexadecimal digits that
  /// keep this run's names apart from those of any other.
  virtual void launch(const std::string& run, const Credentials& credentials) = 0;

  /// Where this process reaches a router's control service and metrics.
  [[nodiscard]] virtual RouterAddresses addresses(NodeId node) const = 0;

  /// Where router `from` reaches the data and control ports of its neighbour `to`. That neighbour's
  /// packets must also come from this data address. A DNS name is tried until it resolves.
  [[nodiscard]] virtual RouterAddresses addresses_from(NodeId /*from*/, NodeId to) const {
    return addresses(to);
  }

  /// Edits a router's settings before they are sent: who shapes a link, or a tier's folder.
  virtual void adapt(NodeId /*node*/, RouterConfig& /*config*/) const {}

  /// A router that has ended, if there is one. Asked several times a second.
  virtual std::optional<RouterExit> find_exit() = 0;

  /// For a scenario's faults. Ends a router, abruptly or cleanly, and waits for that. find_exit()
  /// passes it over.
  virtual void end_router(NodeId node, bool killed) = 0;
  /// Starts it again, at the same addresses.
  virtual void relaunch(NodeId node) = 0;

  /// The workload has ended well and the reports are in. The routers stay until this returns.
  virtual void linger() {}

  /// Ends the routers, and removes all that launch() made, even if that failed half way. Leaves
  /// each router's log at router_log(). Called once.
  virtual void remove() = 0;

  /// For RunOutcome::environment. Asked after launch().
  [[nodiscard]] virtual std::map<std::string, std::string> environment() const { return {}; }
};

/// Stands for a router in the names of files, hosts and containers, as in "n3-new-york": unique,
/// under 32 characters, and only lower-case letters, digits and inner hyphens.
std::string router_label(const Scenario& scenario, NodeId node);

/// Starts the names of a router's cache files; see RouterSetup::cache_file.
std::string cache_file_stem(const std::string& run, const Scenario& scenario, NodeId node);

std::filesystem::path router_log(const Scenario& scenario, const RunOptions& options, NodeId node);

/// The tiernet-node that belongs to this program: $TIERNET_NODE, or else the one beside it.
std::filesystem::path node_program();

}  // namespace tiernet
