#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace tiernet {

/// Objects that are reused rather than destroyed, so that they keep their buffers: a user sets
/// every member after acquire(). Their addresses never change.
///
/// A handle can safely travel in a packet or an I/O request: once its object is released, find()
/// no longer knows it.
template <class T>
class Pool {
 public:
  using Handle = std::uint64_t;

  class Item : public T {
   public:
    [[nodiscard]] Handle handle() const { return handle_; }
    [[nodiscard]] bool in_use() const { return (handle_ & kGeneration) != 0; }

   private:
    friend Pool;
    Handle handle_ = 0;
  };

  Item& acquire() {
    if (free_.empty()) grow();
    Item& item = *free_.back();
    free_.pop_back();
    item.handle_ += kGeneration;
    return item;
  }

  /// `object` came from acquire().
  void release(T& object) {
    auto& item = static_cast<Item&>(object);
    item.handle_ += kGeneration;
    free_.push_back(&item);
  }

  [[nodiscard]] Item* find(Handle handle) const {
    const std::size_t index = handle % kGeneration;
    if (index >= items_.size()) return nullptr;
    Item* item = items_[index].get();
    return item->handle_ == handle && item->in_use() ? item : nullptr;
  }

  [[nodiscard]] std::size_t size() const { return items_.size() - free_.size(); }

  /// For sweeps: every object ever made, in use or not.
  [[nodiscard]] std::size_t made() const { return items_.size(); }
  Item& operator[](std::size_t index) { return *items_[index]; }
  const Item& operator[](std::size_t index) const { return *items_[index]; }

 private:
  // A handle is an index and, above it, a generation that is odd while the object is in use.
  static constexpr Handle kGeneration = Handle{1} << 32;

  void grow() {
    items_.push_back(std::make_unique<Item>());
    items_.back()->handle_ = items_.size() - 1;
    free_.push_back(items_.back().get());
  }

  std::vector<std::unique_ptr<Item>> items_;
  std::vector<Item*> free_;
};

}  // namespace tiernet
