#pragma once

#include <cstdint>
#include <span>

#include "node/model/report.hpp"

// When one event may stand for many chunks, with no change in any result. See ChunkTrains.

namespace tiernet {

/// Whether no rate, loss, fault or rule at this router could part the chunks of a window.
bool treats_chunks_alike(const RouterConfig& router);

/// How many chunks always travel together in this network. 1 if a rate, loss or fault could part
/// them.
std::uint32_t train_length_for(std::span<const RouterConfig> routers);

/// Whether a router has done something that could have parted them all the same: a time-out, a
/// refusal or a drop. A run with trains must then start again without.
bool parts_trains(const NodeReport& report, const RouterConfig& config, std::uint32_t length);

}  // namespace tiernet
