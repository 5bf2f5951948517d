#pragma once

#include <string_view>

namespace tiernet {

/// A digest of the source files that decide a run's figures. Unlike the version, it changes with
/// every edit to a policy; unlike a digest of the program, it is the same on every machine.
std::string_view source_digest();

}  // namespace tiernet
