#pragma once

#include <optional>
#include <string>

#include "node/control/credentials.hpp"

namespace tiernet {

/// Unless the file exists. Of several routers that share it and start together, one wins, and none
/// reads a part.
void create_credentials(const std::string& file);

/// From the environment if there is no file. Throws an InputError.
Credentials read_credentials(const std::optional<std::string>& file);

}  // namespace tiernet
