#pragma once

#include <cstdint>

#include "orchestrator/scenario/workload/source.hpp"

// A class's keys `writes` and `ttl`.

namespace tiernet::input {

/// What becomes of a trace's writes and deletes.
enum class WriteMode : std::uint8_t { invalidate, through, as_reads, ignore };

WriteMode read_write_mode(const Setting& request_class);

/// Makes a share of a synthetic class's requests writes, and gives any class's requests its `ttl`.
void add_writes_and_ttl(const ClassInputs& inputs, PreparedClass& prepared);

}  // namespace tiernet::input
