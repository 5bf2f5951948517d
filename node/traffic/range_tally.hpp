#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "node/model/slices.hpp"

namespace tiernet {

/// By ServedBy.
using BytesByServer = std::array<std::uint64_t, 3>;

/// How an object or a slice was answered. All but `bytes_by` is of its first chunk.
struct Answer {
  ObjectKey object = 0;
  std::uint32_t nonce = 0;  ///< Of the latest Interest.
  ServedBy served_by = ServedBy::origin;
  std::uint16_t hops = 0;
  Duration earlier_slices{};  ///< How long the request had waited when it asked.
  BytesByServer bytes_by{};
};

/// Adds up the answers to a request's slices. It counts as the one that was served worst, so it is
/// a hit only if all are.
class RangeTally {
 public:
  /// Only `slice.wanted` of the bytes count, shared among those who served them.
  void add(const Slice& slice, const Answer& answer) {
    const bool is_first = std::exchange(is_empty_, false);
    BytesByServer bytes = total_.bytes_by;
    std::uint64_t left = slice.wanted;
    for (std::size_t server = 0; server < bytes.size(); ++server) {
      const double share =
          static_cast<double>(answer.bytes_by[server]) / static_cast<double>(slice.size);
      const auto part =
          std::min(left, static_cast<std::uint64_t>(share * static_cast<double>(slice.wanted)));
      bytes[server] += part;
      left -= part;
    }
    bytes[static_cast<std::size_t>(answer.served_by)] += left;
    if (is_first || badness(answer) > badness(total_)) total_ = answer;
    total_.bytes_by = bytes;
  }

  [[nodiscard]] const Answer& total() const { return total_; }

 private:
  static std::pair<int, std::uint16_t> badness(const Answer& answer) {
    const int rank = answer.served_by == ServedBy::origin        ? 2
                     : answer.served_by == ServedBy::aggregation ? 1
                                                                 : 0;
    return {rank, answer.hops};
  }

  Answer total_;
  bool is_empty_ = true;
};

}  // namespace tiernet
