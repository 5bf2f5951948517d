#pragma once

#include "orchestrator/backend/deployment/network_record.hpp"
#include "orchestrator/backend/real/router_group.hpp"
#include "orchestrator/backend/tools/settings.hpp"

namespace tiernet {

/// Does for a network that is up what its routers cannot do themselves about the scenario's faults:
/// ends and restarts them, and keeps what `put` published within reach. It writes how things stand
/// to `record`. Returns after the last fault; throws if the user interrupts.
void play_faults(RouterGroup& group, NetworkRecord& record, const DeployContext& context);

}  // namespace tiernet
