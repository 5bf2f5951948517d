#include "orchestrator/scenario/workload/known_sizes.hpp"

#include <utility>

#include <fmt/core.h>

#include "common/units.hpp"

namespace tiernet::input {

void KnownSizes::add_object() {
  sizes_.push_back(0);
  stated_.push_back(false);
  varies_.push_back(false);
  if (keeps_times_) times_.emplace_back();
}

bool KnownSizes::state(ObjectId object, std::uint64_t size) {
  if (stated_[object] && size != sizes_[object]) return false;
  sizes_[object] = size;
  stated_[object] = size > 0;
  return true;
}

void KnownSizes::consider(ObjectId object, std::uint64_t size, Time time, bool prefer_largest) {
  if (stated_[object]) return;
  std::uint64_t& known = sizes_[object];
  if (known != 0) {
    if (size != known) varies_[object] = true;
    if (!prefer_largest && !keeps_times_ && time < latest_) throw NeedsTimes();
    if (prefer_largest ? size <= known : !keeps_times_ || time >= times_[object]) return;
  }
  known = size;
  if (keeps_times_) times_[object] = time;
}

void KnownSizes::renumber(Renumbering& order) {
  order.apply(sizes_);
  if (std::find(stated_.begin(), stated_.end(), true) != stated_.end()) order.apply(stated_);
}

std::uint64_t KnownSizes::median_shown() const {
  // By bisection, since a sorted copy would take as much memory again.
  const auto shown_up_to = [this](std::uint64_t most) {
    std::size_t count = 0;
    for (std::size_t id = 0; id < sizes_.size(); ++id) {
      if (sizes_[id] > 0 && sizes_[id] <= most && !stated_[id]) ++count;
    }
    return count;
  };
  std::uint64_t low = 1;
  std::uint64_t high = std::ranges::max(sizes_);
  for (const std::size_t half = shown_up_to(high) / 2; low < high;) {
    const std::uint64_t middle = low + (high - low) / 2;
    if (shown_up_to(middle) > half) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

std::vector<std::uint64_t> KnownSizes::take(bool replaces_shown, Notes& notes) {
  times_ = std::vector<Time>();
  if (!any_shown_) return std::move(sizes_);
  if (replaces_shown) {
    notes.emplace_back("catalog.size replaces the trace's sizes.");
    for (std::size_t id = 0; id < sizes_.size(); ++id) {
      if (!stated_[id]) sizes_[id] = 0;
    }
    return std::move(sizes_);
  }
  if (const auto varying = std::count(varies_.begin(), varies_.end(), true); varying > 0) {
    notes.push_back(fmt::format(
        "The size varies for {}; each keeps the one that 'sizes' chooses, by default its first.",
        count_of(varying, "object")));
  }
  if (const auto unknown = std::ranges::count(sizes_, 0); unknown > 0) {
    const std::uint64_t median = median_shown();
    std::ranges::replace(sizes_, std::uint64_t{0}, median);
    notes.push_back(fmt::format("No size above 0 is shown for {}; each got the median, {}.",
                                count_of(unknown, "object"),
                                format_size(static_cast<double>(median))));
  }
  return std::move(sizes_);
}

}  // namespace tiernet::input
