#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "node/medium/memory_medium.hpp"

namespace tiernet {

/// A tier in DRAM from which the kernel can send a hit directly, with no copy in between. An object
/// that is evicted while on loan stays in memory until the loan ends.
class LendingMedium final : public Medium {
 public:
  std::optional<Blob> write(const ObjectLabel& label, std::span<const Bytes> chunks) override {
    const std::optional<Blob> blob = memory_.write(label, chunks);
    if (blob && *blob >= states_.size()) states_.resize(*blob + 1);
    return blob;
  }

  std::optional<Bytes> peek(Blob blob, std::uint32_t chunk) override {
    const std::optional<Bytes> bytes = memory_.peek(blob, chunk);
    peeked_ = {blob, bytes ? bytes->data() : nullptr};
    return bytes;
  }

  void read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) override {
    memory_.read(blob, chunk, ticket);
  }

  void release(Blob blob) override {
    peeked_ = {};
    if (states_[blob] == State::held) return memory_.release(blob);
    states_[blob] = State::released_on_loan;
  }

  /// If `chunk` is what peek() last gave, makes it last until end_loans().
  bool lend(Bytes chunk) {
    const auto [blob, start] = peeked_;
    if (start == nullptr || chunk.data() != start) return false;
    if (std::exchange(states_[blob], State::on_loan) == State::held) loans_.push_back(blob);
    return true;
  }

  void end_loans() {
    for (const Blob blob : loans_) {
      if (std::exchange(states_[blob], State::held) == State::released_on_loan) release(blob);
    }
    loans_.clear();
  }

 private:
  enum class State : std::uint8_t { held, on_loan, released_on_loan };

  MemoryMedium memory_;
  std::vector<State> states_;  ///< By Blob.
  std::vector<Blob> loans_;
  std::pair<Blob, const std::uint8_t*> peeked_{};
};

}  // namespace tiernet
