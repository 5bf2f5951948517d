#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace tiernet::input {

/// The name of the UTF-16 or UTF-32 form that a file with this start is in, if any.
std::optional<std::string> wide_encoding(std::string_view start);

/// Whether a file with this start is text in an encoding that we read.
bool looks_like_text(std::string_view start);

/// The length of the part of `text` that is valid UTF-8, from its start.
std::size_t utf8_prefix(std::string_view text);
inline bool is_utf8(std::string_view text) { return utf8_prefix(text) == text.size(); }

/// Converts to UTF-8.
class Decoder {
 public:
  explicit Decoder(const std::string& encoding);

  /// Moves what it can from `input` to the end of `output`, and leaves a character that is cut
  /// short. Returns false at one that the encoding does not have.
  bool decode(std::string_view& input, std::string& output);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;
};

}  // namespace tiernet::input
