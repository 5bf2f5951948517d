#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "node/model/ids.hpp"

// A published file is NAME/v=VERSION/seg=K. As with ndn-tools, NAME/32=metadata tells the version.

namespace tiernet {

using Name = std::vector<std::uint8_t>;

struct Publication {
  static constexpr std::size_t kSegmentSize = 8000;
  /// Leaves a full segment room in a packet.
  static constexpr std::size_t kLongestName = 500;

  Name versioned_name;
  std::uint64_t size = 0;
  bool is_folder = false;

  [[nodiscard]] std::uint64_t segments() const {
    return size == 0 ? 1 : (size - 1) / kSegmentSize + 1;
  }
  [[nodiscard]] std::size_t size_of(std::uint64_t segment) const;

  /// The content of the metadata: the versioned Name, and then two elements of ours.
  [[nodiscard]] std::vector<std::uint8_t> encode() const;
  static std::optional<Publication> decode(Bytes content);
};

/// `name` with one more component, which is a number.
Name with_number(Bytes name, std::uint32_t type, std::uint64_t number);
Name metadata_name(Bytes name);

}  // namespace tiernet
