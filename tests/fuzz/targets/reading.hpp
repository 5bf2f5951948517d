#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "orchestrator/scenario/scenario.hpp"

// What the targets for the readers of users' files share.

namespace tiernet::fuzz {

struct Loaded {
  std::string resolved_yaml;
  std::uint64_t hash_of_requests = 0;
};

/// Loads a scenario in the scratch folder. It must be consistent, or else be refused with a message
/// that names a file.
std::optional<Loaded> load_checked(const std::filesystem::path& file,
                                   std::span<const Override> overrides = {});

/// The files of `folder`, which is given from the top of the checkout.
std::vector<std::string> seed_files(const std::string& folder);
/// Adds the first of `files` in other encodings, and packed.
void add_other_forms(std::vector<std::string>& files);

/// `words`, and the numbers, units and marks that any text may have.
std::vector<std::string> text_words(std::string_view words);

}  // namespace tiernet::fuzz
