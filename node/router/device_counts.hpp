#pragma once

#include <span>

#include "node/model/core_state.hpp"
#include "node/model/ports.hpp"

// A medium counts from its start, so the measured counts are what it has added since the warm-up.

namespace tiernet {

/// Books all that the devices have done so far to the warm-up.
inline void book_devices_to_warmup(std::span<Medium* const> media, CoreState& node) {
  for (std::size_t tier = 0; tier < media.size(); ++tier) {
    node.ledger(Purpose::warmup).devices[tier] = media[tier]->device_counters();
  }
}

inline void report_devices(std::span<Medium* const> media, CoreState& node) {
  if (node.now < node.report.measured_from) book_devices_to_warmup(media, node);
  for (std::size_t tier = 0; tier < media.size(); ++tier) {
    node.report.tiers[tier].io = media[tier]->io_description();
    const DeviceCounters total = media[tier]->device_counters();
    const DeviceCounters& warmup = node.ledger(Purpose::warmup).devices[tier];
    for (const auto& member : DeviceCounters::kMembers) {
      node.ledger(Purpose::measured).devices[tier].*member.value =
          total.*member.value - warmup.*member.value;
    }
  }
}

}  // namespace tiernet
