#include "node/daemon/standalone/standalone.hpp"

#include <cstdio>
#include <random>

#include <fmt/core.h>

#include "node/control/client.hpp"
#include "node/daemon/control/metrics.hpp"
#include "node/daemon/engine.hpp"

namespace tiernet {
namespace {

/// Gives the addresses that it listens on, each after a space.
std::string open_faces(const NodeFile& node, Engine& engine, UdpTransport& transport) {
  std::vector<SocketAddress> peers;
  for (const NodeFile::Neighbour& neighbour : node.neighbours) {
    const auto link = static_cast<FaceId>(peers.size());
    peers.push_back(neighbour.over_tcp ? SocketAddress{} : neighbour.address);
    if (neighbour.over_tcp) engine.faces().dial(link, neighbour.address);
    engine.set_mtu(link, neighbour.mtu);
  }
  transport.set_peers(peers);

  std::string addresses;
  if (node.udp) addresses += " udp://" + transport.local().numeric().text();
  if (node.tcp) addresses += " " + engine.faces().listen(*node.tcp, true).text();
  for (const FaceUri& uri : node.applications) {
    addresses += " " + engine.faces().listen(uri, false).text();
  }
  return addresses;
}

std::optional<MetricsSnapshot> snapshot_of(EventLoop& loop, Engine& engine) {
  std::optional<MetricsSnapshot> taken;
  try {
    loop.call([&] { taken = {engine.config(), engine.status()}; });
  } catch (const RouterUnavailable&) {
    return std::nullopt;
  }
  return taken;
}

}  // namespace

void run_standalone(NodeFile node, const std::filesystem::path& cache_folder) {
  node.config.seed = std::random_device()();
  // Fewer than in a scenario, since each entry holds a name.
  node.config.limits.pit_entries = 100'000;
  EventLoop loop;
  UdpTransport transport(node.udp.value_or(Address{"127.0.0.1", 0}));
  Engine engine({.config = node.config, .file_stem = "tiernet-" + random_hex(4)}, cache_folder,
                loop, transport, nullptr);
  std::string addresses = open_faces(node, engine, transport);

  std::optional<MetricsEndpoint> metrics;
  if (node.metrics) {
    metrics.emplace(*node.metrics, [&] { return snapshot_of(loop, engine); });
    node.metrics->port = metrics->port();
    addresses += fmt::format(" http://{}/metrics", node.metrics->text());
  }
  engine.start({.start = WallClock::now()});
  fmt::print("listening{}\n", addresses);
  std::fflush(stdout);
  loop.run();
}

}  // namespace tiernet
