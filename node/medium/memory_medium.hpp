#pragma once

#include <cstdint>
#include <vector>

#include "node/model/ports.hpp"

namespace tiernet {

/// A tier in DRAM. Every chunk is always at hand.
class MemoryMedium final : public Medium {
 public:
  std::optional<Blob> write(const ObjectLabel& label, std::span<const Bytes> chunks) override;
  std::optional<Bytes> peek(Blob blob, std::uint32_t chunk) override;
  void read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) override;
  void release(Blob blob) override;

 private:
  /// Where each chunk starts and where the last ends, then the chunks.
  using Image = std::vector<std::uint8_t>;

  std::vector<Image> images_;
  std::vector<Blob> free_;
};

}  // namespace tiernet
