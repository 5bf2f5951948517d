#include "node/medium/file_medium.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include <malloc.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/timerfd.h>

#include "node/medium/tier_format.hpp"

namespace tiernet {
namespace {

constexpr std::uint64_t kBatchSize = 512 << 10;
constexpr std::uint64_t kSmallestWriteBuffer = 4 << 20;
constexpr std::uint64_t kLargestWriteBuffer = 32 << 20;
constexpr std::uint64_t kSmallestTierForHugePage = 32 << 20;
/// One write must fit the kernel's limit of 2 GiB.
constexpr std::uint64_t kLargestObject = 2000 << 20;
/// How long an object waits for others to share its write.
constexpr long kLingerNanoseconds = 2'000'000;
/// Writes into scattered holes are small, and need a deep queue to fill the device. While there are
/// reads it stays shallow, so that they do not wait behind the writes.
constexpr unsigned kMostWrites = 96;
constexpr unsigned kMostWritesBesideReads = 16;
constexpr std::uint64_t kWritesBetweenTrims = 2048;
constexpr auto kPauseAfterFailedWrite = std::chrono::seconds(1);
/// Marks a write's tag. No pool is so large that its handles have this bit.
constexpr std::uint64_t kWriteTag = std::uint64_t{1} << 31;

std::unique_ptr<IoQueue> best_queue(int file, bool allow_io_uring) {
  auto queue = allow_io_uring ? make_uring_queue(file) : nullptr;
  return queue ? std::move(queue) : make_thread_queue(file);
}

/// The arrays that hold a record for each object double at powers of two, here and in the store and
/// its policy. The allocator would keep what they leave behind, which is a tenth of the index.
void return_outgrown_memory(std::size_t objects) {
  constexpr std::size_t kStep = 1 << 16;
  if (objects % kStep == kStep / 2 && std::has_single_bit(objects / kStep)) malloc_trim(0);
}

}  // namespace

FileMedium::FileMedium(const Options& options)
    : file_(options.path, options.allow_direct, options.keep),
      buffer_limit_(
          std::clamp(options.capacity_bytes / 8, kSmallestWriteBuffer, kLargestWriteBuffer)),
      read_arena_(options.capacity_bytes >= kSmallestTierForHugePage),
      queue_(best_queue(file_.descriptor(), options.allow_io_uring)),
      linger_timer_(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC), "timerfd"),
      events_(epoll_create1(EPOLL_CLOEXEC), "epoll") {
  if (file_.reopened()) {
    recover(options.on_found);
  } else {
    counters_ = {.bytes_written = kBlockSize, .writes = 1};
  }
  for (const int source : {queue_->descriptor(), linger_timer_.get()}) {
    epoll_event event{.events = EPOLLIN, .data = {}};
    if (epoll_ctl(events_.get(), EPOLL_CTL_ADD, source, &event) != 0) {
      throw std::system_error(errno, std::generic_category(), "epoll_ctl");
    }
  }
}

std::string FileMedium::io_description() const {
  return std::string(queue_->name()) + (file_.direct() ? ", direct" : ", buffered");
}

std::optional<Medium::Blob> FileMedium::write(const ObjectLabel& label,
                                              std::span<const Bytes> chunks) {
  const std::uint64_t stride = tier_format::stride_for(chunks);
  if (buffered_ >= buffer_limit_ || stride > tier_format::kLongestRecord ||
      stride * chunks.size() > kLargestObject) {
    return std::nullopt;
  }
  if (counters_.errors > 0 && std::chrono::steady_clock::now() < no_writes_until_) {
    return std::nullopt;
  }
  return append({.object = label.key,
                 .object_size = label.size,
                 .chunk_size = label.chunk_size,
                 .object_version = label.version},
                chunks);
}

Medium::Blob FileMedium::append(tier_format::RecordHeader header, std::span<const Bytes> chunks) {
  header.sequence = ++sequence_;
  header.chunk_count = static_cast<std::uint32_t>(chunks.size());
  header.stride = tier_format::stride_for(chunks);
  const std::uint32_t size =
      header.stride * (header.chunk_count - 1) + tier_format::stride_for(chunks.last(1));
  auto& batch = batch_with_room(size);
  for (std::span rest(batch.buffer.data() + batch.size, size); !rest.empty(); ++header.chunk) {
    const std::span place = rest.first(std::min<std::size_t>(header.stride, rest.size()));
    tier_format::write_record(place, header, chunks[header.chunk], file_.salt());
    rest = rest.subspan(place.size());
  }
  const Blob blob = add_extent(batch.offset + batch.size, size, header.stride, sequence_);
  extents_[blob].batch = batch.handle() & kOnDevice;
  ++extents_[blob].holders;
  batch.blobs.push_back(blob);
  batch.size += size;
  buffered_ += size;
  return blob;
}

Medium::Blob FileMedium::add_extent(std::uint64_t offset, std::uint32_t size, std::uint32_t stride,
                                    std::uint64_t sequence) {
  blocks_.hold(offset, size);
  const Extent extent{
      offset & kOffsetMask, stride & kStrideMask, sequence & kSequenceMask, kOnDevice, size, 1};
  if (free_.empty()) {
    extents_.push_back(extent);
    return_outgrown_memory(extents_.size());
    return static_cast<Blob>(extents_.size() - 1);
  }
  const Blob blob = free_.back();
  free_.pop_back();
  extents_[blob] = extent;
  return blob;
}

Pool<FileMedium::Batch>::Item& FileMedium::batch_with_room(std::uint64_t size) {
  if (open_ != nullptr && open_->size + size <= open_->buffer.capacity() &&
      blocks_.can_extend(open_->offset + open_->size, size)) {
    return *open_;
  }
  seal();
  open_ = &batches_.acquire();
  open_->buffer.reserve(std::max(size, kBatchSize));
  open_->offset = blocks_.find_space(size);
  open_->size = 0;
  return *open_;
}

void FileMedium::seal() {
  if (open_ != nullptr) sealed_.push(std::exchange(open_, nullptr));
}

std::optional<Bytes> FileMedium::peek(Blob blob, std::uint32_t chunk) {
  const Extent& extent = extents_[blob];
  if (extent.batch == kOnDevice) return std::nullopt;
  const Batch& batch = batches_[extent.batch];
  return tier_format::chunk_unchecked(batch.buffer.data() + (extent.offset - batch.offset) +
                                      std::uint64_t{chunk} * extent.stride);
}

void FileMedium::read(Blob blob, std::uint32_t chunk, std::uint64_t ticket) {
  ++extents_[blob].holders;
  waiting_reads_.push({blob, chunk, ticket});
}

void FileMedium::release(Blob blob) {
  Extent& extent = extents_[blob];
  if (--extent.holders > 0) return;
  blocks_.release(extent.offset, extent.size);
  free_.push_back(blob);
}

void FileMedium::submit() {
  const auto room_for_reads = IoQueue::kDepth - std::max(writes_under_way_, kMostWritesBesideReads);
  while (!waiting_reads_.empty() && transfers_.size() < room_for_reads) {
    start_read(waiting_reads_.pop());
  }
  if (open_ != nullptr && open_->size >= kBatchSize / 2) seal();
  const unsigned most_writes = transfers_.size() > 0 ? kMostWritesBesideReads : kMostWrites;
  while (!sealed_.empty() && writes_under_way_ < most_writes) start_write(*sealed_.pop());
  queue_->submit();
  if (open_ != nullptr && !std::exchange(lingering_, true)) {
    const itimerspec linger{.it_interval = {}, .it_value = {0, kLingerNanoseconds}};
    timerfd_settime(linger_timer_.get(), 0, &linger, nullptr);
  }
}

void FileMedium::start_write(Pool<Batch>::Item& batch) {
  const std::span blocks(batch.buffer.data(), round_up(batch.size, kBlockSize));
  std::ranges::fill(blocks.subspan(batch.size), std::uint8_t{0});
  queue_->add({true, blocks, batch.offset, batch.handle() | kWriteTag});
  ++writes_under_way_;
}

void FileMedium::start_read(const Read& read) {
  const Extent& extent = extents_[read.blob];
  const std::uint64_t start = extent.offset + std::uint64_t{read.chunk} * extent.stride;
  const std::uint64_t end = std::min(start + extent.stride, extent.offset + extent.size);
  auto& transfer = transfers_.acquire();
  transfer.read = read;
  transfer.skipped = start % file_.read_alignment();
  const std::uint64_t size = round_up(end, file_.read_alignment()) - (start - transfer.skipped);
  if (transfer.buffer.size() < size) transfer.buffer = read_arena_.take(size);
  queue_->add({false, transfer.buffer.first(size), start - transfer.skipped, transfer.handle()});
}

void FileMedium::collect(const ReadHandler& on_read) {
  std::uint64_t expirations = 0;
  if (lingering_ && ::read(linger_timer_.get(), &expirations, sizeof expirations) > 0) {
    lingering_ = false;
    seal();
  }
  queue_->collect(completions_);
  for (const auto& [tag, result] : completions_) {
    if ((tag & kWriteTag) != 0) {
      end_write(*batches_.find(tag & ~kWriteTag), result);
    } else {
      end_read(*transfers_.find(tag), result, on_read);
    }
  }
  completions_.clear();
  submit();
}

void FileMedium::end_write(Batch& batch, std::int64_t result) {
  --writes_under_way_;
  ++counters_.writes;
  counters_.bytes_written += std::max<std::int64_t>(result, 0);
  if (std::cmp_less(result, batch.size)) {
    // The objects stay in the index. Reading one fails its checksum, and that removes it.
    count_error("a write failed", result < 0 ? result : -ENOSPC);
    no_writes_until_ = std::chrono::steady_clock::now() + kPauseAfterFailedWrite;
  }
  for (const Blob blob : batch.blobs) {
    extents_[blob].batch = kOnDevice;
    release(blob);
  }
  batch.blobs.clear();
  buffered_ -= batch.size;
  if (batch.buffer.capacity() > kBatchSize) batch.buffer = {};
  batches_.release(batch);

  // A stall of the device brings many buffers into use, and each would keep all it ever touched.
  if (counters_.writes % kWritesBetweenTrims != 0) return;
  for (std::size_t index = 0; index < batches_.made(); ++index) {
    const auto& idle = batches_[index];
    if (!idle.in_use()) madvise(idle.buffer.data(), idle.buffer.capacity(), MADV_DONTNEED);
  }
}

void FileMedium::end_read(Transfer& transfer, std::int64_t result, const ReadHandler& on_read) {
  const Read& read = transfer.read;
  const Bytes bytes(transfer.buffer.data(), std::max<std::int64_t>(result, 0));
  ++counters_.reads;
  counters_.bytes_read += bytes.size();
  const auto record = tier_format::read_record(
      bytes.subspan(std::min<std::size_t>(transfer.skipped, bytes.size())), file_.salt());
  const bool intact = record && record->header.chunk == read.chunk &&
                      (record->header.sequence & kSequenceMask) == extents_[read.blob].sequence;
  if (!intact) count_error(result < 0 ? "a read failed" : "a record is damaged", result);
  on_read(read.ticket, intact ? record->chunk : Bytes{});
  release(read.blob);
  transfers_.release(transfer);
}

void FileMedium::count_error(std::string_view what, std::int64_t result) {
  // A failing disk fails often, so the log gets the 1st error, the 2nd, the 4th, and so on.
  if (!std::has_single_bit(++counters_.errors)) return;
  const std::string cause =
      result < 0 ? ": " + std::generic_category().message(static_cast<int>(-result)) : "";
  spdlog::warn("{}: {}{} (errors so far: {})", file_.path().string(), what, cause,
               counters_.errors);
}

}  // namespace tiernet
