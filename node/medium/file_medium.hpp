#pragma once

#include <bit>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "common/pool.hpp"
#include "common/ring.hpp"
#include "node/medium/aligned_buffer.hpp"
#include "node/medium/block_map.hpp"
#include "node/medium/io_queue.hpp"
#include "node/medium/read_arena.hpp"
#include "node/medium/tier_file.hpp"
#include "node/medium/tier_format.hpp"
#include "node/medium/tier_scan.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// A tier in a file. Objects gather in a small buffer for a few milliseconds and are written
/// together; from then on every hit reads the device and checks a checksum. No call blocks.
///
/// The driver calls submit() before it sleeps, and collect() when descriptor() is readable.
class FileMedium final : public Medium {
 public:
  struct Options {
    /// Unless `keep` is set, it must not exist, and is removed when the medium is destroyed.
    std::filesystem::path path;
    /// About what the tier will hold, which sizes its buffers.
    std::uint64_t capacity_bytes = 0;
    bool allow_io_uring = true;
    bool allow_direct = true;
    bool keep = false;
    TierScan::Witness on_found;  ///< While a kept file is read through.
  };

  /// Throws as TierFile does. A kept file is read through, to rebuild the index.
  explicit FileMedium(const Options& options);
  /// Makes a kept file durable, and so may block.
  ~FileMedium() override;

  std::vector<Recovered> take_recovered() override { return std::move(recovered_); }
  std::optional<Blob> write(const ObjectLabel& label, std::span<const Bytes> chunks) override;
  std::optional<Bytes> peek(Blob blob, std::uint32_t chunk) override;
  void read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) override;
  void release(Blob blob) override;
  [[nodiscard]] DeviceCounters device_counters() const override { return counters_; }
  /// "io_uring, direct" at best; else with "threads" or "buffered".
  [[nodiscard]] std::string io_description() const override;

  /// Starts the reads and writes that have queued up. It costs nothing if there are none.
  void submit();
  [[nodiscard]] int descriptor() const { return events_.get(); }
  /// Hands each finished read to `on_read`, which may call the medium, and then submits.
  void collect(const ReadHandler& on_read);
  /// Payload and headers that have not reached the file yet.
  [[nodiscard]] std::uint64_t buffered_bytes() const { return buffered_; }

 private:
  static constexpr std::uint64_t kOffsetMask = (std::uint64_t{1} << 47) - 1;
  static constexpr std::uint64_t kStrideMask = (1 << 17) - 1;
  static constexpr std::uint64_t kSequenceMask = (std::uint64_t{1} << 44) - 1;
  static constexpr std::uint64_t kOnDevice = (1 << 20) - 1;

  /// Where an object is in the file. Every object has one in DRAM, so it is packed.
  struct Extent {
    std::uint64_t offset : std::bit_width(kOffsetMask);
    std::uint64_t stride : std::bit_width(kStrideMask);
    std::uint64_t sequence : std::bit_width(kSequenceMask);
    std::uint64_t batch : std::bit_width(kOnDevice);
    std::uint32_t size;
    std::uint32_t holders;  ///< The store, the batch it is in, and each read.
  };
  /// One write: objects that lie one after another.
  struct Batch {
    AlignedBuffer buffer;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    std::vector<Blob> blobs;
  };
  struct Read {
    Blob blob = 0;
    std::uint32_t chunk = 0;
    std::uint64_t ticket = 0;
  };
  struct Transfer {
    Read read;
    std::span<std::uint8_t> buffer;
    std::uint64_t skipped = 0;  ///< Bytes before the record, read for alignment's sake.
  };

  void recover(const TierScan::Witness& on_found);
  void write_roll();
  void wait_for_writes();
  Blob append(tier_format::RecordHeader header, std::span<const Bytes> chunks);
  Blob add_extent(std::uint64_t offset, std::uint32_t size, std::uint32_t stride,
                  std::uint64_t sequence);
  Pool<Batch>::Item& batch_with_room(std::uint64_t size);
  void seal();
  void start_write(Pool<Batch>::Item& batch);
  void start_read(const Read& read);
  void end_write(Batch& batch, std::int64_t result);
  void end_read(Transfer& transfer, std::int64_t result, const ReadHandler& on_read);
  void count_error(std::string_view what, std::int64_t result);

  TierFile file_;
  BlockMap blocks_;
  std::vector<Extent> extents_;
  std::vector<Blob> free_;
  std::uint64_t sequence_ = 0;
  std::vector<Recovered> recovered_;

  std::uint64_t buffer_limit_;
  std::uint64_t buffered_ = 0;
  Pool<Batch> batches_;
  Pool<Batch>::Item* open_ = nullptr;
  Ring<Pool<Batch>::Item*> sealed_;
  unsigned writes_under_way_ = 0;
  bool lingering_ = false;
  std::chrono::steady_clock::time_point no_writes_until_{};

  Ring<Read> waiting_reads_;
  ReadArena read_arena_;
  Pool<Transfer> transfers_;
  std::vector<IoQueue::Completion> completions_;
  DeviceCounters counters_;

  // After the buffers, so that it ends, and waits for the kernel, before they are freed.
  std::unique_ptr<IoQueue> queue_;
  Descriptor linger_timer_;
  Descriptor events_;
};

}  // namespace tiernet
