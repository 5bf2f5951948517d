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
    return memory_.peek(blob, chunk);
  }

  void read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) override {
    memory_.read(blob, chunk, ticket);
  }

  void release(Blob blob) override {
    if (states_[blob] == State::held) return memory_.release(blob);
    states_[blob] = State::released_on_loan;
  }

  /// Makes the blob's bytes last until end_loans().
  void lend(Blob blob) {
    if (states_[blob] != State::held) return;
    states_[blob] = State::on_loan;
    loans_.push_back(blob);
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
};

}  // namespace tiernet
