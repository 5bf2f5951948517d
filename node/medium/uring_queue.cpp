#include <cerrno>

#include <liburing.h>

#include "node/medium/io_queue.hpp"

namespace tiernet {
namespace {

class UringQueue final : public IoQueue {
 public:
  explicit UringQueue(int file) : file_(file), open_(io_uring_queue_init(kDepth, &ring_, 0) == 0) {}
  UringQueue(const UringQueue&) = delete;
  UringQueue& operator=(const UringQueue&) = delete;

  ~UringQueue() override {
    if (!open_) return;
    // The kernel must be done with the buffers before their owner frees them.
    for (std::vector<Completion> ignored; under_way_ > 0; collect(ignored)) {
      const int result = io_uring_submit_and_wait(&ring_, 1);
      if (result < 0 && result != -EINTR) break;
    }
    io_uring_queue_exit(&ring_);
  }

  /// Plain reads and writes came with the same kernel as this feature, 5.6.
  [[nodiscard]] bool usable() const {
    return open_ && (ring_.features & IORING_FEAT_RW_CUR_POS) != 0;
  }

  void add(const Operation& operation) override {
    io_uring_sqe* entry = io_uring_get_sqe(&ring_);
    const auto size = static_cast<unsigned>(operation.buffer.size());
    if (operation.write) {
      io_uring_prep_write(entry, file_, operation.buffer.data(), size, operation.offset);
    } else {
      io_uring_prep_read(entry, file_, operation.buffer.data(), size, operation.offset);
    }
    io_uring_sqe_set_data64(entry, operation.tag);
    ++under_way_;
  }

  void submit() override {
    if (io_uring_sq_ready(&ring_) > 0) io_uring_submit(&ring_);
  }

  void collect(std::vector<Completion>& completions) override {
    // A few at a time: their answers then leave while the device works on the rest, and packets
    // for other tiers get a turn in between.
    constexpr int kMostAtOnce = 8;
    io_uring_cqe* entry = nullptr;
    for (int count = 0; count < kMostAtOnce && io_uring_peek_cqe(&ring_, &entry) == 0; ++count) {
      completions.push_back({io_uring_cqe_get_data64(entry), entry->res});
      io_uring_cqe_seen(&ring_, entry);
      --under_way_;
    }
  }

  [[nodiscard]] int descriptor() const override { return ring_.ring_fd; }
  [[nodiscard]] std::string_view name() const override { return "io_uring"; }

 private:
  int file_;
  io_uring ring_{};
  bool open_;
  unsigned under_way_ = 0;
};

}  // namespace

std::unique_ptr<IoQueue> make_uring_queue(int file) {
  auto queue = std::make_unique<UringQueue>(file);
  return queue->usable() ? std::move(queue) : nullptr;
}

}  // namespace tiernet
