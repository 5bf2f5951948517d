#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "orchestrator/backend/sim/virtual_network.hpp"

// Small networks in virtual time, for tests that go through whole routers.

namespace tiernet::test {

TierConfig tier_of(std::uint64_t objects);

/// Nodes "0", "1", ... in a line. The last is the origin of 1,000 objects of one chunk; no node
/// has tiers yet.
std::vector<RouterConfig> line_of(std::size_t nodes);

/// Gives every node the same catalog.
void set_catalog(std::vector<RouterConfig>& configs, CatalogConfig catalog);

constexpr ObjectKey key_of(ObjectId object) { return catalog_key(object, 0); }

class TestNetwork : public VirtualNetwork {
 public:
  using VirtualNetwork::VirtualNetwork;

  /// Starts a request now.
  void ask(NodeId node, ObjectId object) { submit(node, {now(), key_of(object)}); }
  /// Asks for each object in turn, and waits for it.
  void fetch(NodeId node, const std::vector<ObjectId>& objects);

  const NodeReport& report(NodeId node) { return router(node).report(now()); }
  const Ledger& measured(NodeId node) { return report(node).ledger(Purpose::measured); }
  const RequestCounters& requests(NodeId node) { return measured(node).classes[0].requests; }
  double total_delay(NodeId node) { return measured(node).classes[0].delay.total_seconds(); }
  /// The objects in a tier, in rising order.
  std::vector<ObjectId> contents(NodeId node, TierId tier);
};

}  // namespace tiernet::test
