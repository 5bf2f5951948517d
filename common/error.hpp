#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tiernet {

/// Something the user gave us is wrong: exit status 2. Any other exception is a failed run.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// Reads "FILE:LINE: CAUSE", or "FILE: CAUSE" for line 0.
  InputError(std::string_view file, std::size_t line, std::string_view cause);
};

/// The end of a message about an unknown word: "did you mean 'lru'?" if one of `known` is close,
/// else "expected one of: ...".
std::string suggest(std::string_view unknown, std::span<const std::string> known);

}  // namespace tiernet
