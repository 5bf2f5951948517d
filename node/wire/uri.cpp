#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/core.h>

#include "common/error.hpp"
#include "node/wire/codec.hpp"
#include "node/wire/digest.hpp"
#include "node/wire/name.hpp"

namespace tiernet::wire {
namespace {

/// A component type that URIs spell with a word. Its value is a number, or else a digest.
struct Convention {
  std::string_view label;
  tlv::Type type;

  [[nodiscard]] bool is_digest() const { return type <= tlv::parameters_digest; }
};

constexpr std::array kConventions{Convention{"sha256digest", tlv::implicit_digest},
                                  Convention{"params-sha256", tlv::parameters_digest},
                                  Convention{"seg", tlv::segment},
                                  Convention{"off", tlv::byte_offset},
                                  Convention{"v", tlv::version},
                                  Convention{"t", tlv::timestamp},
                                  Convention{"seq", tlv::sequence_number}};

constexpr std::string_view kExtraDots = "...";

std::uint64_t parse_digits(std::string_view text, int base, std::string_view expected) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base);
  if (error != std::errc{} || end != text.end()) {
    throw InputError(fmt::format("expected {}, not '{}'", expected, text));
  }
  return number;
}

std::uint8_t parse_hex_byte(std::string_view text) {
  if (text.size() < 2) throw InputError("expected two hexadecimal digits after '%'");
  return static_cast<std::uint8_t>(parse_digits(text.substr(0, 2), 16, "two hexadecimal digits"));
}

void write_unescaped(Writer& writer, std::string_view text) {
  if (text.find_first_not_of('.') == std::string_view::npos) {
    if (!text.starts_with(kExtraDots)) throw InputError("write an empty component as '...'");
    text.remove_prefix(kExtraDots.size());
  }
  while (!text.empty()) {
    const bool escaped = text[0] == '%';
    writer.big_endian(escaped ? parse_hex_byte(text.substr(1)) : text[0], 1);
    text.remove_prefix(escaped ? 3 : 1);
  }
}

void write_conventional(Writer& writer, const Convention& convention, std::string_view text) {
  if (!convention.is_digest()) {
    return writer.integer(convention.type, parse_digits(text, 10, "a whole number"));
  }
  if (text.size() != 2 * kDigestSize) throw InputError("a digest has 64 hexadecimal digits");
  writer.header(convention.type, kDigestSize);
  for (; !text.empty(); text.remove_prefix(2)) writer.big_endian(parse_hex_byte(text), 1);
}

void write_component(Writer& writer, std::string_view text) {
  std::uint64_t type = tlv::generic;
  if (const std::size_t equals = text.find('='); equals != std::string_view::npos) {
    const std::string_view label = text.substr(0, equals);
    text.remove_prefix(equals + 1);
    const auto* convention = std::ranges::find(kConventions, label, &Convention::label);
    if (convention != kConventions.end()) return write_conventional(writer, *convention, text);
    type = parse_digits(label, 10, "a component type before '=' (write a plain '=' as %3D)");
    if (type == 0 || type > UINT16_MAX) throw InputError("a component type is 1 to 65535");
  }
  writer.nested(static_cast<std::uint32_t>(type), [&] { write_unescaped(writer, text); });
}

std::string escape_component(Bytes value) {
  std::string text;
  for (const std::uint8_t byte : value) {
    const auto letter = static_cast<char>(byte);
    const bool plain = (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
                       (byte >= '0' && byte <= '9') ||
                       std::string_view("-._~").find(letter) != std::string_view::npos;
    text += plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  if (text.find_first_not_of('.') == std::string::npos) text += kExtraDots;
  return text;
}

std::string format_component(const Element& component) {
  if (component.type == tlv::generic) return escape_component(component.value);
  const auto* convention = std::ranges::find(kConventions, component.type, &Convention::type);
  if (convention != kConventions.end()) {
    std::string text = fmt::format("{}=", convention->label);
    if (convention->is_digest()) {
      for (const std::uint8_t byte : component.value) text += fmt::format("{:02x}", byte);
      return text;
    }
    const auto number = read_integer(component.value);
    if (number && integer_size(*number) == component.value.size()) {
      return text + std::to_string(*number);
    }
  }
  return fmt::format("{}={}", component.type, escape_component(component.value));
}

std::vector<std::uint8_t> parse_components(std::string_view path) {
  if (path.starts_with("ndn:")) path.remove_prefix(4);
  if (!path.starts_with('/')) throw InputError("it must start with '/'");
  std::vector<std::uint8_t> name(kMaxPacketSize);
  Writer writer(name);
  bool any = false;
  for (path.remove_prefix(1); !path.empty(); any = true) {
    const std::size_t slash = std::min(path.find('/'), path.size());
    write_component(writer, path.substr(0, slash));
    path.remove_prefix(std::min(slash + 1, path.size()));
  }
  const Bytes written = writer.written();
  if (any && written.empty()) throw InputError("it is too long for a packet");
  if (!key_of(written)) throw InputError("a digest has 32 bytes");
  return {written.begin(), written.end()};
}

}  // namespace

std::vector<std::uint8_t> parse_name(std::string_view uri) {
  try {
    return parse_components(uri);
  } catch (const InputError& error) {
    throw InputError(fmt::format("'{}' is not an NDN name: {}", uri, error.what()));
  }
}

std::string format_name(Bytes name) {
  std::string uri;
  Reader reader(name);
  for (Element component; reader.read(component);) uri += '/' + format_component(component);
  return uri.empty() ? "/" : uri;
}

}  // namespace tiernet::wire
