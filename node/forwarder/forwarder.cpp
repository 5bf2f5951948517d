#include "node/forwarder/forwarder.hpp"

namespace tiernet {

Forwarder::Forwarder(const Parts& parts)
    : node_(parts.node),
      policies_(parts.policies),
      fib_(parts.fib),
      links_(parts.links),
      store_(parts.store),
      consumer_(parts.consumer),
      origin_(parts.origin),
      pit_(node_.now, node_.config.limits.pit_entries,
           [this](const PendingInterest& entry) { on_expiry(entry); }),
      flows_(node_, store_),
      staging_(node_, store_) {}

void Forwarder::update_report() {
  pit_.sweep_all();
  flows_.expire_all();
  staging_.expire();
  node_.report.pit_entries = pit_.size();
}

}  // namespace tiernet
