#include "orchestrator/scenario/workload/slicing.hpp"

#include <algorithm>

#include "common/error.hpp"

namespace tiernet::input {

void Slicing::show(ObjectId object, std::uint64_t size, bool is_range, std::uint64_t known_size) {
  has_ranges_ = has_ranges_ || is_range;
  if (size <= slice_size_ && (!is_range || size <= known_size)) return;
  Object& entry = objects_[object];
  entry.largest = std::max(entry.largest, size);
  if (is_range) entry.size = std::max(entry.size, size);
}

void Slicing::renumber(const Renumbering& order, std::uint32_t count) {
  const auto before = std::exchange(objects_, {});
  for (ObjectId id = 0; id < count && !before.empty(); ++id) {
    if (const auto found = before.find(order.old_id(id)); found != before.end())
      objects_[id] = found->second;
  }
}

void Slicing::cut(std::vector<std::uint64_t>& sizes) {
  constexpr std::uint64_t kMostSlices = 100'000'000;
  for (auto& [id, object] : objects_) {
    const bool has_ranges = object.size > 0;
    object.size = sizes[id] = std::max(sizes[id], object.size);
    object.largest = std::max(object.largest, object.size);
    if (has_ranges && object.largest > slice_size_) in_order_.push_back(id);
  }
  std::ranges::sort(in_order_);
  std::uint64_t total = sizes.size();
  for (const ObjectId id : in_order_) total += slices_in(objects_[id].largest) - 1;
  if (total > std::min<std::uint64_t>(ObjectNames::kMostObjects, sizes.size() + kMostSlices)) {
    throw InputError("the objects would have " + count_of(total, "slice") + "; raise 'slice'");
  }
  for (const ObjectId id : in_order_) {
    Object& object = objects_[id];
    object.later_slices = static_cast<ObjectId>(sizes.size());
    sizes[id] = std::min(object.size, slice_size_);
    for (std::uint64_t start = slice_size_; start < object.largest; start += slice_size_) {
      sizes.push_back(
          std::min(slice_size_, (start < object.size ? object.size : object.largest) - start));
    }
  }
  absl::erase_if(objects_, [](const auto& entry) { return entry.second.later_slices == 0; });
}

void Slicing::place(std::vector<OriginId>& origins) const {
  for (const ObjectId id : in_order_) {
    const OriginId origin = origins[id];
    origins.insert(origins.end(), slices_in(objects_.at(id).largest) - 1, origin);
  }
}

std::pair<ObjectId, std::uint32_t> Slicing::owner_of(ObjectId slice) const {
  const auto later_slices = [this](ObjectId id) { return objects_.at(id).later_slices; };
  const ObjectId owner = *std::prev(std::ranges::upper_bound(in_order_, slice, {}, later_slices));
  return {owner, slice - later_slices(owner) + 1};
}

}  // namespace tiernet::input
