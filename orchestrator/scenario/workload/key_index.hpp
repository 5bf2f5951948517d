#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/prefetch.hpp"
#include "node/model/ids.hpp"

namespace tiernet::input {

/// Finds an object's id by the hash of its key, in about 6 bytes an object. The caller keeps the
/// keys. A cell is an id and, in the bits that the id leaves, a part of the hash.
class KeyIndex {
 public:
  KeyIndex() = default;
  /// With room for `capacity` ids, each below that number.
  explicit KeyIndex(std::uint32_t capacity)
      : capacity_(capacity),
        cells_(std::size_t{capacity} + capacity / 4 + 1, kEmpty),
        id_mask_(std::bit_ceil(capacity + 1) - 1) {}

  [[nodiscard]] std::uint32_t capacity() const { return capacity_; }

  void insert(std::uint64_t hash, ObjectId id) {
    std::size_t cell = home_of(hash);
    while (cells_[cell] != kEmpty) cell = after(cell);
    cells_[cell] = tag_of(hash) | id;
  }

  /// The first candidate for which `has_key` is true.
  template <class HasKey>
  [[nodiscard]] std::optional<ObjectId> find(std::uint64_t hash, HasKey has_key) const {
    const std::uint32_t tag = tag_of(hash);
    for (std::size_t cell = home_of(hash); cells_[cell] != kEmpty; cell = after(cell)) {
      const ObjectId id = cells_[cell] ^ tag;
      if (id <= id_mask_ && has_key(id)) return id;
    }
    return std::nullopt;
  }

  void prefetch(std::uint64_t hash) const { tiernet::prefetch(&cells_[home_of(hash)]); }

 private:
  static constexpr std::uint32_t kEmpty = ~std::uint32_t{0};

  [[nodiscard]] std::size_t home_of(std::uint64_t hash) const {
    return (hash >> 32) * cells_.size() >> 32;
  }
  [[nodiscard]] std::uint32_t tag_of(std::uint64_t hash) const {
    return static_cast<std::uint32_t>(hash) & ~id_mask_;
  }
  [[nodiscard]] std::size_t after(std::size_t cell) const {
    return cell + 1 == cells_.size() ? 0 : cell + 1;
  }

  std::uint32_t capacity_ = 0;
  std::vector<std::uint32_t> cells_{kEmpty};
  std::uint32_t id_mask_ = 0;
};

}  // namespace tiernet::input
