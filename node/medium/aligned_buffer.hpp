#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

namespace tiernet {

/// The unit in which a tier's file is written. It suits direct I/O on every common device.
inline constexpr std::uint64_t kBlockSize = 4096;

constexpr std::uint64_t round_up(std::uint64_t value, std::uint64_t unit) {
  return (value + unit - 1) / unit * unit;
}

/// Memory for direct I/O. Pages that are never touched cost nothing.
class AlignedBuffer {
 public:
  AlignedBuffer() = default;
  AlignedBuffer(std::size_t size, std::size_t alignment)
      : capacity_(round_up(size, alignment)),
        bytes_(static_cast<std::uint8_t*>(std::aligned_alloc(alignment, capacity_))) {
    if (!bytes_) throw std::bad_alloc();
  }

  /// The contents are lost if it has to grow.
  void reserve(std::size_t size) {
    if (size > capacity_) *this = AlignedBuffer(size, kBlockSize);
  }

  [[nodiscard]] std::uint8_t* data() const { return bytes_.get(); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  struct Free {
    void operator()(std::uint8_t* bytes) const { std::free(bytes); }
  };

  std::size_t capacity_ = 0;
  std::unique_ptr<std::uint8_t, Free> bytes_;
};

}  // namespace tiernet
