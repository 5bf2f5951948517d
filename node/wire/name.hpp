#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "node/model/ids.hpp"
#include "node/wire/tlv.hpp"

// A name is handled as the value of its Name element: its components, back to back.

namespace tiernet::wire {

/// What a name means to the router.
struct NameKey {
  ObjectKey object = 0;
  std::uint32_t chunk = 0;
  bool segmented = false;
  std::uint32_t parameter_digests = 0;  ///< How many ParametersSha256Digest components it has.
  Version version = 0;                  ///< Only of the catalog's names.
};

/// Nothing if the name is malformed. Names that differ get different objects or chunks, unless
/// their 63-bit hashes collide.
std::optional<NameKey> key_of(Bytes name);

/// The number of a Segment component, if it is in its shortest form and fits a chunk number.
std::optional<std::uint32_t> segment_of(const Element& component);

/// Writes the Name element /o<origin>/<object>/v=<version>/seg=<chunk>. Version 0 is left out.
void write_catalog_name(Writer& writer, ObjectKey object, std::uint32_t chunk, Version version = 0);

/// Reads a URI such as /video/v=3/seg=0. Throws an InputError.
std::vector<std::uint8_t> parse_name(std::string_view uri);

/// The URI of a well-formed name.
std::string format_name(Bytes name);

}  // namespace tiernet::wire
