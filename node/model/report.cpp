#include "node/model/report.hpp"

namespace tiernet {

NodeReport::NodeReport(const RouterConfig& config)
    : name(config.name), tiers(config.tiers.size()), link_queues(config.links.size()) {
  for (Ledger& each : ledgers) {
    each.classes.resize(config.classes.size());
    each.tiers.resize(config.tiers.size());
    each.devices.resize(config.tiers.size());
    each.links.resize(config.links.size());
  }
}

}  // namespace tiernet
