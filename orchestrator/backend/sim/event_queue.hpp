#pragma once

#include <functional>
#include <queue>
#include <utility>
#include <vector>

namespace tiernet {

/// A priority queue, least first. In a lightly loaded network the event just made is nearly always
/// the next, so that one waits outside the heap.
template <class Event>
class EventQueue {
 public:
  [[nodiscard]] bool empty() const { return !has_first_ && later_.empty(); }
  [[nodiscard]] const Event& top() const { return has_first_ ? first_ : later_.top(); }

  void push(const Event& event) {
    if (!empty() && event > top()) return defer(event);
    if (std::exchange(has_first_, true)) defer(first_);
    first_ = event;
  }

  Event pop() {
    if (std::exchange(has_first_, false)) return first_;
    const Event event = later_.top();
    later_.pop();
    return event;
  }

 private:
  [[gnu::noinline]] void defer(const Event& event) { later_.push(event); }

  Event first_{};
  bool has_first_ = false;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> later_;
};

}  // namespace tiernet
