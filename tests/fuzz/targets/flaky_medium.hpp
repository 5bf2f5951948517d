#pragma once

#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "node/model/ports.hpp"
#include "tests/fuzz/targets/target.hpp"

namespace tiernet::fuzz {

/// A medium whose reads end when the caller says, and which checks how the store uses it.
class FlakyMedium final : public Medium {
 public:
  struct Read {
    std::uint64_t ticket = 0;
    std::string chunk;
  };

  explicit FlakyMedium(bool is_slow) : is_slow_(is_slow) {}

  void leave_over(const ObjectLabel& label, std::span<const Bytes> chunks) {
    recovered_.push_back({label, *write(label, chunks)});
  }
  std::vector<Recovered> take_recovered() override { return std::move(recovered_); }

  std::optional<Blob> write(const ObjectLabel& label, std::span<const Bytes> chunks) override {
    expect(!chunks.empty() && label.chunk_count == chunks.size(), "an object is written whole");
    if (refuses_writes) return std::nullopt;
    Blob blob = 0;
    while (blobs_.contains(blob)) ++blob;
    for (const Bytes chunk : chunks) blobs_[blob].emplace_back(text_of(chunk));
    return blob;
  }

  std::optional<Bytes> peek(Blob blob, std::uint32_t chunk) override {
    const Bytes bytes = bytes_of(blobs_.at(blob).at(chunk));
    return is_slow_ ? std::nullopt : std::optional(bytes);
  }

  void read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) override {
    reads.push_back({ticket, blobs_.at(blob).at(chunk)});
  }

  void release(Blob blob) override { expect(blobs_.erase(blob) == 1, "a blob is released once"); }

  [[nodiscard]] std::size_t blobs() const { return blobs_.size(); }

  bool refuses_writes = false;
  std::deque<Read> reads;

 private:
  bool is_slow_;
  std::map<Blob, std::vector<std::string>> blobs_;
  std::vector<Recovered> recovered_;
};

}  // namespace tiernet::fuzz
