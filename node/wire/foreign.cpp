#include "node/wire/foreign.hpp"

#include <algorithm>
#include <array>

#include <xxhash.h>

#include "node/wire/digest.hpp"
#include "node/wire/tlv.hpp"

namespace tiernet::wire {
namespace {

Element last_element(Bytes elements) {
  Element last;
  for (Reader reader(elements); reader.read(last);) continue;
  return last;
}

Bytes without_implicit_digest(Bytes name) {
  const Element last = last_element(name);
  return last.type == tlv::implicit_digest ? name.first(name.size() - last.whole.size()) : name;
}

}  // namespace

ObjectKey packet_key(Bytes name) { return XXH3_64bits(name.data(), name.size()) | kForeignKey; }

void key_by_packet(Interest& interest) {
  interest.object = packet_key(without_implicit_digest(interest.name));
  interest.chunk = 0;
}

void key_by_packet(Data& data) {
  data.object = packet_key(name_of_data(data.wire));
  data.chunk = 0;
  data.chunk_count = 1;
  data.size = static_cast<std::uint32_t>(data.wire.size());
  data.object_size = data.size;
}

Bytes name_of_data(Bytes data) {
  Element whole;
  Element name;
  return read_only(data, whole) && Reader(whole.value).read(name) ? name.value : Bytes{};
}

bool has_prefix(Bytes name, Bytes prefix) {
  return name.size() >= prefix.size() && std::ranges::equal(name.first(prefix.size()), prefix);
}

bool is_localhost(Bytes name) {
  constexpr std::array<std::uint8_t, 9> kWord{'l', 'o', 'c', 'a', 'l', 'h', 'o', 's', 't'};
  Element first;
  return Reader(name).read(first) && first.type == tlv::generic &&
         std::ranges::equal(first.value, kWord);
}

bool answers(Bytes data, Bytes name, bool can_be_prefix) {
  const Bytes own = name_of_data(data);
  const Element last = last_element(name);
  if (last.type == tlv::implicit_digest) {
    return std::ranges::equal(own, without_implicit_digest(name)) &&
           std::ranges::equal(last.value, sha256(data));
  }
  return has_prefix(own, name) && (can_be_prefix || own.size() == name.size());
}

Bytes make_data(const DataParts& parts, PacketBuffer buffer) {
  Writer writer(buffer);
  const auto write_value = [&] {
    const std::size_t signed_from = writer.written().size();
    writer.element(tlv::name, parts.name);
    writer.nested(tlv::meta_info, [&] {
      writer.integer(tlv::freshness, parts.freshness_ms);
      if (!parts.last_segment) return;
      writer.nested(tlv::final_block, [&] { writer.integer(tlv::segment, *parts.last_segment); });
    });
    writer.element(tlv::content, parts.content);
    writer.nested(tlv::signature_info, [&] { writer.integer(tlv::signature_type, 0); });
    if (writer.written().empty()) return;
    writer.element(tlv::signature_value, sha256(writer.written().subspan(signed_from)));
  };
  writer.nested(tlv::data, write_value, parts.content.size());
  return writer.written();
}

bool digest_is_right(Bytes data) {
  Element whole;
  if (!read_only(data, whole)) return false;
  const Element signature = last_element(whole.value);
  const Bytes covered = whole.value.first(whole.value.size() - signature.whole.size());
  return std::ranges::equal(signature.value, sha256(covered));
}

}  // namespace tiernet::wire
