#pragma once

#include <string>
#include <vector>

#include "node/policy/parameters.hpp"
#include "orchestrator/scenario/settings/keys.hpp"

namespace tiernet {

/// A word that a scenario key can take.
struct KeyOffer {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
};

/// The key's own choices, or the policies or topologies that it can name.
std::vector<KeyOffer> offers_for(const input::Key& key);

}  // namespace tiernet
