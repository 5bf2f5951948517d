#pragma once

#include <filesystem>

#include "node/policy/registry.hpp"

// A plugin is a shared object that adds policies to a program that is already built.

/// Its one entry point. The number rises when a change to the headers under node/ or common/ breaks
/// built plugins, so that those are refused rather than run.
#define TIERNET_PLUGIN_ENTRY tiernet_plugin_v2

/// Starts the definition of the entry point: TIERNET_PLUGIN(registry) { registry.add<...>(...); }
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a parameter's name.
#define TIERNET_PLUGIN(registry) \
  extern "C" [[gnu::visibility("default")]] void TIERNET_PLUGIN_ENTRY(::tiernet::Registry& registry)
// NOLINTEND(bugprone-macro-parentheses)

namespace tiernet {

/// Adds a plugin's policies to the global registry, unless it has done so before. Throws an
/// InputError that says why the file is no use.
void load_plugin(const std::filesystem::path& file);

}  // namespace tiernet
