#include "node/wire/fragments.hpp"

#include <algorithm>

#include "node/wire/tlv.hpp"

namespace tiernet::wire {
namespace {

/// The most that a slice needs for its types, lengths and three numbers.
constexpr std::size_t kSliceOverhead = 26;

struct Slice {
  std::optional<std::uint64_t> sequence;
  std::uint64_t index = 0;
  std::uint64_t count = 1;
  Bytes headers;  ///< All others.
  Bytes payload;
};

/// Of a well-formed datagram. A bare packet is its own only slice.
Slice read_slice(Bytes datagram) {
  Element whole;
  if (!read_only(datagram, whole) || whole.type != tlv::lp_packet) return {.payload = datagram};
  Slice slice;
  Reader reader(whole.value);
  for (Element element; reader.read(element);) {
    if (element.type == tlv::lp_fragment) {
      slice.payload = element.value;
    } else if (element.type == tlv::lp_sequence) {
      slice.sequence = read_big_endian(element.value);
    } else if (element.type == tlv::lp_fragment_index) {
      slice.index = read_big_endian(element.value);
    } else if (element.type == tlv::lp_fragment_count) {
      slice.count = read_big_endian(element.value);
    } else {
      const std::uint8_t* first = (slice.headers.empty() ? element.whole : slice.headers).data();
      slice.headers = {first, element.whole.data() + element.whole.size()};
    }
  }
  return slice;
}

}  // namespace

void fragment(Bytes datagram, std::size_t mtu, std::uint64_t& sequence,
              const std::function<void(Bytes)>& send) {
  const Slice whole = read_slice(datagram);
  if (datagram.size() <= mtu || 2 * (whole.headers.size() + kSliceOverhead) > mtu) {
    return send(datagram);
  }
  const std::size_t room = mtu - whole.headers.size() - kSliceOverhead;
  const std::size_t count = (whole.payload.size() + room - 1) / room;
  std::vector<std::uint8_t> buffer(mtu);
  for (std::size_t index = 0; index < count; ++index) {
    const Bytes rest = whole.payload.subspan(index * room);
    Writer writer(buffer);
    writer.nested(tlv::lp_packet, [&] {
      writer.header(tlv::lp_sequence, sizeof sequence);
      writer.big_endian(sequence++, sizeof sequence);
      writer.integer(tlv::lp_fragment_index, index);
      writer.integer(tlv::lp_fragment_count, count);
      if (index == 0) writer.raw(whole.headers);
      writer.element(tlv::lp_fragment, rest.first(std::min(room, rest.size())));
    });
    send(writer.written());
  }
}

std::optional<Bytes> Reassembler::add(Time now, FaceId face, Bytes datagram) {
  const Slice slice = read_slice(datagram);
  if (!slice.sequence || slice.count > kMostSlices) {
    ++dropped_;
    return std::nullopt;
  }
  const std::pair key(face, *slice.sequence - slice.index);
  const auto known = partials_.find(key);
  if (known == partials_.end() || known->second.deadline < now) make_room(now);
  Partial& partial = partials_.try_emplace(key, Partial{.count = slice.count}).first->second;
  if (partial.slices.contains(slice.index)) return std::nullopt;
  partial.bytes += slice.payload.size();
  if (partial.count != slice.count || partial.bytes > kMaxPacketSize) {
    ++dropped_;
    partials_.erase(key);
    return std::nullopt;
  }
  partial.deadline = now + kPatience;
  partial.slices[slice.index].assign(slice.payload.begin(), slice.payload.end());
  if (slice.index == 0) partial.headers.assign(slice.headers.begin(), slice.headers.end());
  if (partial.slices.size() < partial.count) return std::nullopt;
  const Bytes joined = join(partial);
  partials_.erase(key);
  return joined;
}

void Reassembler::make_room(Time now) {
  const auto deadline = [](const auto& entry) { return entry.second.deadline; };
  dropped_ += std::erase_if(partials_, [&](const auto& entry) { return deadline(entry) < now; });
  if (partials_.size() < kMostPackets) return;
  ++dropped_;
  partials_.erase(std::ranges::min_element(partials_, {}, deadline));
}

Bytes Reassembler::join(const Partial& partial) {
  joined_.resize(partial.headers.size() + partial.bytes + kSliceOverhead);
  Writer writer(joined_);
  writer.nested(tlv::lp_packet, [&] {
    writer.raw(partial.headers);
    writer.header(tlv::lp_fragment, partial.bytes);
    for (const auto& [index, bytes] : partial.slices) writer.raw(bytes);
  });
  // Data may fill a whole packet, and can do without its link headers.
  const Bytes bare = writer.written().last(partial.bytes);
  const bool too_long = writer.written().size() > kMaxPacketSize;
  return too_long && !bare.empty() && bare[0] == tlv::data ? bare : writer.written();
}

}  // namespace tiernet::wire
