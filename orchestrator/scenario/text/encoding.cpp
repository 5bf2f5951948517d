#include "orchestrator/scenario/text/encoding.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include <iconv.h>

namespace tiernet::input {
namespace {

bool is_text_byte(char byte) {
  constexpr std::string_view kUsualControls = "\t\n\r\f\x1a\x1b";
  return static_cast<unsigned char>(byte) >= ' ' ||
         kUsualControls.find(byte) != std::string_view::npos;
}

/// UTF-16 without a mark: nearly every pair is a byte of text and a zero.
bool is_unmarked_utf16(std::string_view start, std::size_t low) {
  std::size_t plain = 0;
  for (std::size_t at = 0; at + 1 < start.size(); at += 2) {
    if (start[at + 1 - low] != 0) continue;
    if (!is_text_byte(start[at + low])) return false;
    ++plain;
  }
  return plain > 0 && plain * 3 >= start.size();
}

/// The length of the character that starts `text`, or 0 if it is not UTF-8.
std::size_t utf8_length(std::string_view text) {
  constexpr std::array<std::uint32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<std::uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead > 0xf4 || text.size() < length) return 0;
  std::uint32_t code = lead & (0x7fU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3f);
  }
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return code < kLeast[length] || code > 0x10ffff || surrogate ? 0 : length;
}

/// Null for an encoding that the system does not know.
iconv_t open_converter(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  return reinterpret_cast<std::intptr_t>(converter) == -1 ? nullptr : converter;
}

}  // namespace

std::optional<std::string> wide_encoding(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (start.starts_with("\xff\xfe")) return "UTF-16LE";
  if (start.starts_with("\xfe\xff")) return "UTF-16BE";
  start = start.substr(0, 512);
  if (is_unmarked_utf16(start, 0)) return "UTF-16LE";
  if (is_unmarked_utf16(start, 1)) return "UTF-16BE";
  return std::nullopt;
}

bool looks_like_text(std::string_view start) {
  const auto odd = static_cast<std::size_t>(std::ranges::count(start, false, is_text_byte));
  return odd * 50 <= start.size() || wide_encoding(start);
}

std::size_t utf8_prefix(std::string_view text) {
  const std::size_t whole = text.size();
  while (!text.empty()) {
    std::uint64_t eight = ~std::uint64_t{0};
    if (text.size() >= sizeof eight) std::memcpy(&eight, text.data(), sizeof eight);
    const std::size_t length = (eight & 0x8080808080808080) == 0 ? sizeof eight : utf8_length(text);
    if (length == 0) break;
    text.remove_prefix(length);
  }
  return whole - text.size();
}

Decoder::Decoder(const std::string& encoding) : converter_(open_converter(encoding), iconv_close) {}

bool Decoder::decode(std::string_view& input, std::string& output) {
  if (!converter_) return false;
  std::size_t room = 3 * input.size();
  output.resize(output.size() + room);
  char* from = const_cast<char*>(input.data());
  char* to = output.data() + output.size() - room;
  std::size_t left = input.size();
  const bool stopped = iconv(converter_.get(), &from, &left, &to, &room) == std::size_t(-1);
  const bool valid = !stopped || errno == EINVAL;
  output.resize(output.size() - room);
  input.remove_prefix(input.size() - left);
  return valid;
}

}  // namespace tiernet::input
