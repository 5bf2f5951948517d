#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "node/wire/codec.hpp"

// NDNLPv2 fragmentation.

namespace tiernet::wire {

inline constexpr std::size_t kLeastMtu = 256;

/// Hands `send` a datagram in slices of at most `mtu` bytes, numbered from `sequence` on. One that
/// fits, or whose link headers leave a slice no room, goes whole.
void fragment(Bytes datagram, std::size_t mtu, std::uint64_t& sequence,
              const std::function<void(Bytes)>& send);

/// Joins slices, in any order. When it is full, the packet that has waited longest gives way.
class Reassembler {
 public:
  static constexpr std::size_t kMostPackets = 256;
  static constexpr std::size_t kMostSlices = 400;
  static constexpr Duration kPatience = std::chrono::milliseconds(500);

  /// Takes what decode() called a slice. Gives the datagram that it completes, if it does, which
  /// lasts until the next call.
  std::optional<Bytes> add(Time now, FaceId face, Bytes datagram);

  /// Slices refused and packets given up.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }
  [[nodiscard]] std::size_t size() const { return partials_.size(); }

 private:
  struct Partial {
    Time deadline{};
    std::uint64_t count = 0;
    std::size_t bytes = 0;
    std::vector<std::uint8_t> headers;
    std::map<std::uint64_t, std::vector<std::uint8_t>> slices;
  };

  void make_room(Time now);
  Bytes join(const Partial& partial);

  /// By face, and the sequence number of the first slice.
  std::map<std::pair<FaceId, std::uint64_t>, Partial> partials_;
  std::vector<std::uint8_t> joined_;
  std::uint64_t dropped_ = 0;
};

}  // namespace tiernet::wire
