#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace tiernet {

/// Reads and writes one file without blocking its caller. Destroying it waits for what is under
/// way.
class IoQueue {
 public:
  /// The most operations that may be under way at once.
  static constexpr unsigned kDepth = 128;

  struct Operation {
    bool write = false;
    std::span<std::uint8_t> buffer;
    std::uint64_t offset = 0;
    std::uint64_t tag = 0;
  };
  struct Completion {
    std::uint64_t tag = 0;
    std::int64_t result = 0;  ///< Bytes, or minus an errno.
  };

  virtual ~IoQueue() = default;

  virtual void add(const Operation& operation) = 0;
  /// Starts all that was added.
  virtual void submit() = 0;
  /// Appends operations that have ended, though perhaps not all of them.
  virtual void collect(std::vector<Completion>& completions) = 0;

  /// Readable while there is something to collect.
  [[nodiscard]] virtual int descriptor() const = 0;
  [[nodiscard]] virtual std::string_view name() const = 0;
};

/// Null where the kernel refuses io_uring, as it does under Docker's default profile.
std::unique_ptr<IoQueue> make_uring_queue(int file);
std::unique_ptr<IoQueue> make_thread_queue(int file);

}  // namespace tiernet
