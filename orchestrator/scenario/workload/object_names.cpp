#include "orchestrator/scenario/workload/object_names.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "common/error.hpp"
#include "common/random.hpp"
#include "orchestrator/scenario/progress.hpp"

namespace tiernet::input {
namespace {

std::string_view without_last_number(std::string_view text) {
  while (!text.empty() && is_digit(text.back())) text.remove_suffix(1);
  return text;
}

/// Puts "video9" before "video10".
bool comes_before(const ObjectName& a, const ObjectName& b) {
  if (a.text.empty() && b.text.empty()) return a.number < b.number;
  return std::tuple(without_last_number(a.text), a.text.size(), a.text) <
         std::tuple(without_last_number(b.text), b.text.size(), b.text);
}

}  // namespace

void ObjectNames::grow(std::uint32_t count) {
  if (count > kMostObjects - size_)
    throw InputError("more than " + count_of(kMostObjects, "object"));
  size_ += count;
}

ObjectId& ObjectNames::entry_for(const ObjectName& name) {
  constexpr std::uint64_t kSmallNumbers = 1 << 20;
  if (!name.text.empty()) return by_text_[name.text];
  if (name.number >= kSmallNumbers) return by_number_[name.number];
  if (name.number >= by_small_number_.size()) by_small_number_.resize(name.number + 1, kUnused);
  return by_small_number_[name.number];
}

ObjectId ObjectNames::add(ObjectName name) {
  const ObjectId id = size_;
  grow(1);
  if (!name.text.empty()) name.text = texts_.emplace_back(name.text);
  entry_for(name) = id;
  added_.push_back(name);
  return id;
}

std::vector<ObjectId> ObjectNames::sort() {
  std::vector<ObjectId> order(added_.size());
  std::iota(order.begin(), order.end(), 0);
  if (std::ranges::is_sorted(added_, comes_before)) return order;
  // Numbers come first. They are sorted beside their ids, which spares a look-up for each
  // comparison.
  std::vector<std::pair<std::uint64_t, ObjectId>> numbers;
  numbers.reserve(added_.size() - texts_.size());
  auto texts = order.end();
  for (ObjectId id = 0; id < added_.size(); ++id) {
    if (added_[id].text.empty()) {
      numbers.emplace_back(added_[id].number, id);
    } else {
      *--texts = id;
    }
  }
  show_progress("sorting objects", 0);
  std::ranges::sort(numbers);
  std::ranges::transform(numbers, order.begin(), [](const auto& number) { return number.second; });
  numbers = decltype(numbers)();
  std::sort(texts, order.end(),
            [&](ObjectId a, ObjectId b) { return comes_before(added_[a], added_[b]); });

  std::vector<ObjectId> new_ids(order.size());
  for (ObjectId id = 0; id < order.size(); ++id) new_ids[order[id]] = id;
  for (ObjectId& id : by_small_number_) id = id == kUnused ? id : new_ids[id];
  for (auto& entry : by_number_) entry.second = new_ids[entry.second];
  for (auto& entry : by_text_) entry.second = new_ids[entry.second];
  permute(added_, order);
  return order;
}

ObjectRange ObjectNames::add_range(const std::string& prefix, std::uint32_t count) {
  ranges_.push_back({prefix, {size_, count}});
  grow(count);
  return ranges_.back().objects;
}

std::optional<ObjectId> ObjectNames::find_number(std::uint64_t number) const {
  const auto found = by_number_.find(number);
  return found != by_number_.end() ? found->second : find_in_ranges("", number);
}

std::optional<ObjectId> ObjectNames::find_text(std::string_view text) const {
  if (const auto found = by_text_.find(text); found != by_text_.end()) return found->second;
  const std::string_view prefix = without_last_number(text);
  const ObjectName rest = ObjectName::parse(text.substr(prefix.size()));
  if (prefix.size() == text.size() || !rest.text.empty()) return std::nullopt;
  return find_in_ranges(prefix, rest.number);
}

std::optional<ObjectId> ObjectNames::find_in_ranges(std::string_view prefix,
                                                    std::uint64_t number) const {
  for (const NamedRange& range : ranges_) {
    if (range.prefix == prefix && number < range.objects.count) {
      return static_cast<ObjectId>(range.objects.first + number);
    }
  }
  return std::nullopt;
}

const ObjectNames::NamedRange& ObjectNames::range_of(ObjectId object) const {
  return *std::ranges::partition_point(ranges_, [&](const NamedRange& range) {
    return range.objects.first + range.objects.count <= object;
  });
}

std::string ObjectNames::name(ObjectId object) const {
  if (object < added_.size()) return added_[object].to_string();
  const NamedRange& range = range_of(object);
  return range.prefix + std::to_string(object - range.objects.first);
}

std::uint64_t ObjectNames::hash(ObjectId object) const {
  if (object < added_.size()) {
    return stable_hash(added_[object].text) ^ scramble(added_[object].number);
  }
  const NamedRange& range = range_of(object);
  return stable_hash(range.prefix) ^ scramble(object - range.objects.first);
}

}  // namespace tiernet::input
