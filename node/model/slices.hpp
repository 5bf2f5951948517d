#pragma once

#include <algorithm>
#include <cstdint>

#include "node/model/config.hpp"

namespace tiernet {

/// A part of a large object. To the network it is an object like any other.
struct Slice {
  ObjectKey object = 0;
  std::uint64_t size = 0;
  std::uint64_t wanted = 0;  ///< How many of its bytes the request is for.
};

/// The slices that a request touches, in order. An object that is not sliced is its own only one.
class Slices {
 public:
  Slices() = default;
  Slices(const ScheduledRequest& request, const CatalogConfig& catalog)
      : first_(request.object),
        later_(request.later_slices),
        size_(request.size > 0 ? request.size : catalog.size_of(object_of(request.object))),
        slice_size_(later_ > 0 && catalog.slice_size > 0 ? catalog.slice_size : size_),
        next_(std::min(request.range.first, size_ - 1)),
        end_(request.range.length > 0 ? next_ + std::min(request.range.length, size_ - next_)
                                      : size_) {}

  [[nodiscard]] bool empty() const { return next_ == end_; }
  /// Of the slices that are left.
  [[nodiscard]] std::uint64_t wanted() const { return end_ - next_; }

  Slice pop() {
    const std::uint64_t index = next_ < slice_size_ ? 0 : next_ / slice_size_;
    const std::uint64_t start = index * slice_size_;
    const std::uint64_t size = std::min(slice_size_, size_ - start);
    const std::uint64_t wanted = std::min(end_, start + size) - next_;
    next_ += wanted;
    const auto later = static_cast<ObjectId>(later_ + index - 1);
    return {index == 0 ? first_ : catalog_key(later, origin_of(first_)), size, wanted};
  }

 private:
  ObjectKey first_ = 0;
  ObjectId later_ = 0;
  std::uint64_t size_ = 0;
  std::uint64_t slice_size_ = 0;
  std::uint64_t next_ = 0;
  std::uint64_t end_ = 0;
};

}  // namespace tiernet
