#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "orchestrator/scenario/workload/slicing.hpp"
#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// Merges the classes by time, and among equal times in their order. Each class is cut to its
/// `requests`, of which the first `warmup_requests` are marked.
std::function<std::unique_ptr<RequestStream>()> merged_stream(
    std::vector<PreparedClass> classes, const Catalog& catalog,
    std::shared_ptr<const Slicing> slicing);

}  // namespace tiernet::input
