#pragma once

#include <filesystem>

#include "node/daemon/standalone/node_file.hpp"

namespace tiernet {

/// Forwards until a signal comes. Once it listens, it prints its addresses on standard output.
void run_standalone(NodeFile node, const std::filesystem::path& cache_folder);

}  // namespace tiernet
