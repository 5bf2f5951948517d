#include <condition_variable>
#include <mutex>
#include <thread>

#include <sys/eventfd.h>

#include "common/descriptor.hpp"
#include "common/ring.hpp"
#include "node/medium/io_queue.hpp"

namespace tiernet {
namespace {

class ThreadQueue final : public IoQueue {
 public:
  explicit ThreadQueue(int file)
      : file_(file), signal_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC), "eventfd") {
    constexpr int kWorkers = 4;
    for (int i = 0; i < kWorkers; ++i) {
      workers_.emplace_back([this](const std::stop_token& stop) { work(stop); });
    }
  }

  void add(const Operation& operation) override { added_.push_back(operation); }

  void submit() override {
    if (added_.empty()) return;
    {
      const std::scoped_lock lock(mutex_);
      for (const Operation& operation : added_) waiting_.push(operation);
    }
    if (added_.size() == 1) {
      has_work_.notify_one();
    } else {
      has_work_.notify_all();
    }
    added_.clear();
  }

  void collect(std::vector<Completion>& completions) override {
    const std::scoped_lock lock(mutex_);
    if (ended_.empty()) return;
    eventfd_t ignored = 0;
    eventfd_read(signal_.get(), &ignored);
    completions.insert(completions.end(), ended_.begin(), ended_.end());
    ended_.clear();
  }

  [[nodiscard]] int descriptor() const override { return signal_.get(); }
  [[nodiscard]] std::string_view name() const override { return "threads"; }

 private:
  void work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (has_work_.wait(lock, stop, [this] { return !waiting_.empty(); })) {
      const Operation operation = waiting_.pop();
      lock.unlock();
      const std::int64_t result = perform(operation);
      lock.lock();
      if (ended_.empty()) eventfd_write(signal_.get(), 1);
      ended_.push_back({operation.tag, result});
    }
  }

  [[nodiscard]] std::int64_t perform(const Operation& operation) const {
    const auto [write, buffer, offset, tag] = operation;
    while (true) {
      const ssize_t result =
          write ? pwrite(file_, buffer.data(), buffer.size(), static_cast<off_t>(offset))
                : pread(file_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
      if (result >= 0) return result;
      if (errno != EINTR) return -errno;
    }
  }

  int file_;
  Descriptor signal_;
  std::vector<Operation> added_;
  std::mutex mutex_;
  std::condition_variable_any has_work_;
  Ring<Operation> waiting_;
  std::vector<Completion> ended_;
  std::vector<std::jthread> workers_;
};

}  // namespace

std::unique_ptr<IoQueue> make_thread_queue(int file) { return std::make_unique<ThreadQueue>(file); }

}  // namespace tiernet
