#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <span>
#include <vector>

#include "orchestrator/scenario/topology/graph.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

/// The sizes that files give their objects: those that a table states, and those that traces show.
///
/// An object keeps its earliest size. That is the first one read, unless rows are out of order, so
/// the times are left out until they turn out to matter: they would take as much memory again.
class KnownSizes {
 public:
  /// Asks for the files to be read again, with `keeps_times`.
  struct NeedsTimes : std::exception {};

  explicit KnownSizes(bool keeps_times) : keeps_times_(keeps_times) {}

  void add_object();
  /// False if another size has been stated already. 0 states none.
  bool state(ObjectId object, std::uint64_t size);
  /// Takes a size above 0 that a trace shows at `time`.
  void show(ObjectId object, std::uint64_t size, Time time, bool prefer_largest) {
    if (keeps_times_ || size != sizes_[object]) consider(object, size, time, prefer_largest);
    any_shown_ = any_shown_ || !stated_[object];
    latest_ = std::max(latest_, time);
  }
  void renumber(Renumbering& order);

  [[nodiscard]] std::span<const std::uint64_t> all() const { return sizes_; }
  /// Gives up the sizes, with 0 for each that the scenario's own rule is to decide.
  std::vector<std::uint64_t> take(bool replaces_shown, Notes& notes);

 private:
  void consider(ObjectId object, std::uint64_t size, Time time, bool prefer_largest);
  [[nodiscard]] std::uint64_t median_shown() const;

  bool keeps_times_;
  std::vector<std::uint64_t> sizes_;  ///< 0 where no file gives one.
  std::vector<bool> stated_;
  std::vector<bool> varies_;  ///< This and `times_` keep the order of the mentions.
  std::vector<Time> times_;
  bool any_shown_ = false;
  Time latest_ = Time::min();
};

}  // namespace tiernet::input
