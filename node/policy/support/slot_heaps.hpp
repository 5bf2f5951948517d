#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "node/policy/support/by_slot.hpp"

namespace tiernet {

/// Numbered sets of objects, each of which knows its lowest rank. An object is in at most one.
/// Raising a rank, which is what a hit does, takes constant time: the heap is mended only when
/// that object reaches its top.
template <class Rank>
class SlotHeaps {
 public:
  explicit SlotHeaps(std::size_t heaps) : heaps_(heaps) {}

  [[nodiscard]] bool empty(std::size_t heap) const { return heaps_[heap].empty(); }
  /// Still valid after the object is erased.
  [[nodiscard]] const Rank& rank(Slot slot) const { return places_[slot].rank; }

  /// The heap must not be empty.
  Slot lowest(std::size_t heap) {
    Heap& nodes = heaps_[heap];
    while (nodes[0].rank < rank(nodes[0].slot)) {
      sink(nodes, 0, {rank(nodes[0].slot), nodes[0].slot});
    }
    return nodes[0].slot;
  }

  void insert(std::size_t heap, Slot slot, Rank value) {
    places_[slot] = {value, 0, static_cast<std::uint32_t>(heap)};
    Heap& nodes = heaps_[heap];
    nodes.emplace_back();
    rise(nodes, nodes.size() - 1, {value, slot});
  }

  void update(Slot slot, Rank value) {
    Place& place = places_[slot];
    const bool falls = value < place.rank;
    place.rank = value;
    Heap& nodes = heaps_[place.heap];
    if (falls && value < nodes[place.index].rank) rise(nodes, place.index, {value, slot});
  }

  void erase(Slot slot) {
    const std::size_t index = places_[slot].index;
    Heap& nodes = heaps_[places_[slot].heap];
    const Node last = nodes.back();
    nodes.pop_back();
    if (index == nodes.size()) return;
    if (last.rank < nodes[index].rank) {
      rise(nodes, index, last);
    } else {
      sink(nodes, index, last);
    }
  }

  /// Shows `visit` the objects from the lowest rank up, for as long as it returns true.
  template <class Visit>
  void ascend(std::size_t heap, Visit visit) {
    seen_.clear();
    while (!empty(heap)) {
      const Slot slot = lowest(heap);
      if (!visit(slot)) break;
      erase(slot);
      seen_.push_back(slot);
    }
    for (const Slot slot : seen_) insert(heap, slot, rank(slot));
  }

 private:
  struct Node {
    Rank rank;  ///< At most the object's true rank.
    Slot slot;
  };
  struct Place {
    Rank rank;
    std::uint32_t index;
    std::uint32_t heap;
  };
  using Heap = std::vector<Node>;

  void put(Heap& nodes, std::size_t index, const Node& node) {
    nodes[index] = node;
    places_[node.slot].index = static_cast<std::uint32_t>(index);
  }

  void rise(Heap& nodes, std::size_t index, Node node) {
    for (; index > 0 && node.rank < nodes[(index - 1) / 2].rank; index = (index - 1) / 2) {
      put(nodes, index, nodes[(index - 1) / 2]);
    }
    put(nodes, index, node);
  }

  void sink(Heap& nodes, std::size_t index, Node node) {
    for (std::size_t child = 2 * index + 1; child < nodes.size(); child = 2 * index + 1) {
      if (child + 1 < nodes.size() && nodes[child + 1].rank < nodes[child].rank) ++child;
      if (!(nodes[child].rank < node.rank)) break;
      put(nodes, index, nodes[child]);
      index = child;
    }
    put(nodes, index, node);
  }

  std::vector<Heap> heaps_;
  BySlot<Place> places_;
  std::vector<Slot> seen_;
};

}  // namespace tiernet
