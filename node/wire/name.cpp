#include "node/wire/name.hpp"

#include <array>
#include <charconv>

#include <xxhash.h>

#include "node/wire/digest.hpp"

namespace tiernet::wire {
namespace {

constexpr std::uint8_t kOriginLetter = 'o';

/// Only the one spelling that write_catalog_name gives: no sign, no leading zero.
std::optional<std::uint32_t> read_decimal(Bytes digits) {
  if (digits.empty() || digits.size() > 10) return std::nullopt;
  if (digits.size() > 1 && digits[0] == '0') return std::nullopt;
  std::uint64_t number = 0;
  for (const std::uint8_t digit : digits) {
    if (digit < '0' || digit > '9') return std::nullopt;
    number = number * 10 + (digit - '0');
  }
  if (number > UINT32_MAX) return std::nullopt;
  return static_cast<std::uint32_t>(number);
}

/// Reads what write_catalog_name gives, in which every type and length is one byte.
std::optional<NameKey> catalog_key_of(Bytes name) {
  const auto take = [&name](tlv::Type type) {
    if (name.size() < 3 || name[0] != type || name[1] == 0 || name[1] > name.size() - 2)
      return Bytes{};
    const Bytes value = name.subspan(2, name[1]);
    name = name.subspan(2 + value.size());
    return value;
  };
  const Bytes first = take(tlv::generic);
  if (first.empty() || first[0] != kOriginLetter) return std::nullopt;
  const auto origin = read_decimal(first.subspan(1));
  const auto object = read_decimal(take(tlv::generic));
  const Bytes written = take(tlv::version);
  const auto version = written.empty() ? 0U : segment_of({.type = tlv::segment, .value = written});
  if (!version || (*version == 0 && !written.empty())) return std::nullopt;
  const auto chunk = segment_of({.type = tlv::segment, .value = take(tlv::segment)});
  if (!origin || *origin >= kMaxOrigins || !object || !chunk || !name.empty()) return std::nullopt;
  return NameKey{.object = catalog_key(*object, *origin),
                 .chunk = *chunk,
                 .segmented = true,
                 .version = *version};
}

void write_decimal(Writer& writer, std::uint32_t number, bool is_origin) {
  std::array<char, 11> text{kOriginLetter};
  const char* end = std::to_chars(text.data() + (is_origin ? 1 : 0), text.end(), number).ptr;
  writer.element(tlv::generic, {reinterpret_cast<const std::uint8_t*>(text.data()),
                                static_cast<std::size_t>(end - text.data())});
}

}  // namespace

std::optional<std::uint32_t> segment_of(const Element& component) {
  if (component.type != tlv::segment) return std::nullopt;
  const auto number = read_integer(component.value);
  if (!number || *number >= UINT32_MAX || integer_size(*number) != component.value.size()) {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(*number);
}

std::optional<NameKey> key_of(Bytes name) {
  if (const auto key = catalog_key_of(name)) return key;

  NameKey key;
  Reader reader(name);
  Element last;
  while (reader.read(last)) {
    if (last.type > UINT16_MAX) return std::nullopt;
    if (last.type <= tlv::parameters_digest && last.value.size() != kDigestSize)
      return std::nullopt;
    if (last.type == tlv::parameters_digest) ++key.parameter_digests;
  }
  if (!reader.finished()) return std::nullopt;

  if (const auto chunk = segment_of(last)) {
    key.chunk = *chunk;
    key.segmented = true;
    name = name.first(name.size() - last.whole.size());
  }
  // The seed keeps /a apart from /a/seg=0.
  key.object = XXH3_64bits_withSeed(name.data(), name.size(), key.segmented ? 1 : 0) | kForeignKey;
  return key;
}

void write_catalog_name(Writer& writer, ObjectKey object, std::uint32_t chunk, Version version) {
  writer.nested(tlv::name, [&] {
    write_decimal(writer, origin_of(object), true);
    write_decimal(writer, object_of(object), false);
    if (version > 0) writer.integer(tlv::version, version);
    writer.integer(tlv::segment, chunk);
  });
}

}  // namespace tiernet::wire
