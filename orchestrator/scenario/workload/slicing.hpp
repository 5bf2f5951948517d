#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "node/model/config.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

/// Cuts into slices the objects that are asked for by range and are larger than one. An object's
/// own id becomes its first slice, and the later ones get new ids after all other objects.
class Slicing {
 public:
  struct Object {
    std::uint64_t size = 0;     ///< Of version 0. Until cut(), the least that its ranges need.
    std::uint64_t largest = 0;  ///< Of any version.
    ObjectId later_slices = 0;
  };

  /// 0 until a trace has a range.
  [[nodiscard]] std::uint64_t slice_size() const { return has_ranges_ ? slice_size_ : 0; }
  /// False if another trace has set another.
  bool set_slice_size(std::uint64_t size) {
    const std::uint64_t before = std::exchange(slice_size_, size);
    return before == 0 || before == size;
  }

  /// A row shows the object with `size`, which is at least the end of its range.
  void show(ObjectId object, std::uint64_t size, bool is_range, std::uint64_t known_size);
  void renumber(const Renumbering& order, std::uint32_t count);
  /// Makes `sizes`, which are by ObjectId, those of slices.
  void cut(std::vector<std::uint64_t>& sizes);
  /// Gives each later slice the origin of its object.
  void place(std::vector<OriginId>& origins) const;

  /// After cut(). Null for an object in one piece.
  [[nodiscard]] const Object* find(ObjectId object) const {
    if (objects_.empty()) return nullptr;
    const auto found = objects_.find(object);
    return found == objects_.end() ? nullptr : &found->second;
  }
  [[nodiscard]] std::size_t count() const { return objects_.size(); }
  /// For a later slice, its object and its number from 0.
  [[nodiscard]] std::pair<ObjectId, std::uint32_t> owner_of(ObjectId slice) const;

 private:
  [[nodiscard]] std::uint64_t slices_in(std::uint64_t size) const {
    return (size - 1) / slice_size_ + 1;
  }

  std::uint64_t slice_size_ = 0;
  bool has_ranges_ = false;
  absl::flat_hash_map<ObjectId, Object> objects_;
  std::vector<ObjectId> in_order_;
};

}  // namespace tiernet::input
