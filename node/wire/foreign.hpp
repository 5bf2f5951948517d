#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "node/wire/codec.hpp"

// Packets whose names are not the catalog's. Their segments need not say how many they are, nor be
// asked for in order, so each Data is an object of its own. Its key is only a hash, which finds
// candidates: answers() decides.

namespace tiernet::wire {

ObjectKey packet_key(Bytes name);

/// Gives a decoded packet the key of its whole name, less any implicit digest.
void key_by_packet(Interest& interest);
/// Its size becomes that of the whole element, so that even empty Data takes room in a tier.
void key_by_packet(Data& data);

/// The value of the Name of a well-formed Data element.
Bytes name_of_data(Bytes data);

/// Components carry their lengths, so a prefix in bytes is a prefix in components too.
bool has_prefix(Bytes name, Bytes prefix);
bool is_localhost(Bytes name);

/// Whether a Data element answers an Interest of this name, freshness aside.
bool answers(Bytes data, Bytes name, bool can_be_prefix);

struct DataParts {
  Bytes name;
  Bytes content;
  std::uint64_t freshness_ms = 0;
  std::optional<std::uint64_t> last_segment;
};

/// A Data element with a DigestSha256 signature. No bytes if it does not fit.
Bytes make_data(const DataParts& parts, PacketBuffer buffer);
/// Whether a well-formed Data element ends in the right DigestSha256 signature.
bool digest_is_right(Bytes data);

}  // namespace tiernet::wire
