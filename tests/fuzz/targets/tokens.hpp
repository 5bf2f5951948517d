#pragma once

#include <span>
#include <string>

#include "common/random.hpp"

namespace tiernet::fuzz {

/// Replaces one number of a text with an extreme one, or one word with another. A change of random
/// bytes mostly spoils the syntax, and so seldom reaches the code behind it.
void change_a_token(std::string& text, std::span<const std::string> words, Random& random);

}  // namespace tiernet::fuzz
