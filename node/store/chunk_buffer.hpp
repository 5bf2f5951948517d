#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "node/model/ids.hpp"

namespace tiernet {

/// The chunks of one object, gathered in any order.
class ChunkBuffer {
 public:
  void reset(std::uint32_t chunk_count) {
    bytes_.clear();
    places_.assign(chunk_count, {});
    missing_ = chunk_count;
  }

  /// False if the chunk is here already, or is not of this object.
  bool add(std::uint32_t chunk, Bytes wire) {
    if (chunk >= places_.size() || places_[chunk].present) return false;
    places_[chunk] = {bytes_.size(), static_cast<std::uint32_t>(wire.size()), true};
    bytes_.insert(bytes_.end(), wire.begin(), wire.end());
    --missing_;
    return true;
  }

  /// The view lasts until the buffer next changes.
  [[nodiscard]] std::optional<Bytes> find(std::uint32_t chunk) const {
    if (chunk >= places_.size() || !places_[chunk].present) return std::nullopt;
    return Bytes(bytes_).subspan(places_[chunk].offset, places_[chunk].size);
  }

  [[nodiscard]] bool complete() const { return missing_ == 0; }

  /// In order. The views last until the buffer next changes.
  std::span<const Bytes> chunks() {
    views_.clear();
    for (const Place& place : places_) {
      views_.push_back(Bytes(bytes_).subspan(place.offset, place.size));
    }
    return views_;
  }

  /// A pooled buffer keeps its memory, unless a large object made it large.
  void trim() {
    constexpr std::size_t kMostKept = 256 << 10;
    if (bytes_.capacity() + places_.capacity() * sizeof(Place) > kMostKept) *this = {};
  }

 private:
  struct Place {
    std::size_t offset = 0;
    std::uint32_t size = 0;
    bool present = false;
  };

  std::vector<std::uint8_t> bytes_;
  std::vector<Place> places_;
  std::vector<Bytes> views_;
  std::uint32_t missing_ = 0;
};

}  // namespace tiernet
