#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace tiernet {

/// A queue that, unlike std::deque, allocates nothing while empty or once it has reached its size.
template <class T>
class Ring {
 public:
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t size() const { return size_; }

  T& operator[](std::size_t index) { return items_[(head_ + index) & mask_]; }
  const T& operator[](std::size_t index) const { return items_[(head_ + index) & mask_]; }
  T& front() { return items_[head_]; }
  [[nodiscard]] const T& front() const { return items_[head_]; }

  void push(T item) {
    if (size_ == mask_ + 1) grow();
    (*this)[size_++] = std::move(item);
  }

  T pop() {
    T item = std::move(front());
    head_ = (head_ + 1) & mask_;
    --size_;
    return item;
  }

 private:
  void grow() {
    std::vector<T> larger(size_ == 0 ? 4 : 2 * size_);
    for (std::size_t i = 0; i < size_; ++i) larger[i] = std::move((*this)[i]);
    items_ = std::move(larger);
    head_ = 0;
    mask_ = items_.size() - 1;
  }

  std::vector<T> items_;
  std::size_t head_ = 0;
  std::size_t size_ = 0;
  std::size_t mask_ = -1;  // The capacity, a power of two or 0, less one.
};

}  // namespace tiernet
