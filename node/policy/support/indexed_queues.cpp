#include "node/policy/support/indexed_queues.hpp"

#include <bit>

namespace tiernet {

void IndexedQueues::Queue::add(std::size_t cell, int change) {
  for (std::size_t node = cell + 1; node < counts.size(); node += node & -node) {
    counts[node] += change;
  }
}

Slot IndexedQueues::at(std::size_t queue, std::size_t position) const {
  const auto& counts = queues_[queue].counts;
  std::size_t cell = 0;
  for (std::size_t step = counts.size() / 2; step > 0; step /= 2) {
    if (counts[cell + step] > position) continue;
    cell += step;
    position -= counts[cell];
  }
  return queues_[queue].cells[cell];
}

void IndexedQueues::push(std::size_t queue, Slot slot) {
  Queue& target = queues_[queue];
  if (target.cells.size() + 1 >= target.counts.size()) compact(target);
  cell_of_[slot] = static_cast<std::uint32_t>(target.cells.size());
  target.add(target.cells.size(), 1);
  target.cells.push_back(slot);
  ++target.size;
}

void IndexedQueues::erase(std::size_t queue, Slot slot) {
  Queue& source = queues_[queue];
  source.cells[cell_of_[slot]] = kNoSlot;
  source.add(cell_of_[slot], -1);
  --source.size;
  // Keeps for_each in proportion to what is left.
  if (source.cells.size() > 8 * (source.size + 1)) compact(source);
}

void IndexedQueues::compact(Queue& queue) {
  std::erase(queue.cells, kNoSlot);
  queue.counts.assign(std::bit_ceil(2 * (queue.size + 1)), 0);
  for (std::size_t cell = 0; cell < queue.size; ++cell) {
    cell_of_[queue.cells[cell]] = static_cast<std::uint32_t>(cell);
    queue.add(cell, 1);
  }
}

}  // namespace tiernet
