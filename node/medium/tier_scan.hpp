#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "node/medium/tier_format.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// Rebuilds a tier's index from its file, which it is shown piece by piece. It believes nothing
/// that a checksum does not vouch for.
class TierScan {
 public:
  struct Found {
    ObjectLabel label;
    std::uint64_t offset = 0;
    std::uint64_t sequence = 0;
    std::uint32_t size = 0;
    std::uint32_t stride = 0;
  };

  /// Sees the first packet of each object in the file, also of those that have left.
  using Witness = std::function<void(ObjectKey, Bytes)>;

  explicit TierScan(std::uint64_t salt, Witness witness = {})
      : salt_(salt), witness_(std::move(witness)) {}

  /// Looks at the records that start in the first `length` bytes of `piece`, which is at `offset`
  /// in the file. Pieces come in order, and run on for kLongestRecord where the file does.
  void add(std::uint64_t offset, Bytes piece, std::uint64_t length);

  /// The whole objects, oldest first, but for those known to have left before a clean stop.
  std::vector<Found> finish();
  [[nodiscard]] std::uint64_t last_sequence() const { return last_sequence_; }

 private:
  void take(std::uint64_t offset, const tier_format::Record& record);

  std::uint64_t salt_;
  Witness witness_;
  std::uint64_t position_ = 0;
  std::uint64_t last_sequence_ = 0;
  std::vector<Found> found_;
  /// The object being read, and the chunk it needs next.
  Found partial_;
  std::uint32_t next_chunk_ = 0;
  std::vector<std::uint64_t> partial_roll_;
  std::vector<std::uint64_t> roll_;
  std::uint64_t roll_sequence_ = 0;
};

}  // namespace tiernet
