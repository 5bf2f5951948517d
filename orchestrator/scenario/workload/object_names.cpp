#include "orchestrator/scenario/workload/object_names.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/error.hpp"
#include "orchestrator/scenario/progress.hpp"

namespace tiernet::input {
namespace {

constexpr int kLengthBits = 24;

std::string_view without_last_number(std::string_view text) {
  while (!text.empty() && is_digit(text.back())) text.remove_suffix(1);
  return text;
}

/// Puts "video9" before "video10".
bool comes_before(std::string_view a, std::string_view b) {
  return std::tuple(without_last_number(a), a.size(), a) <
         std::tuple(without_last_number(b), b.size(), b);
}

std::uint64_t index_hash(const ObjectName& name) {
  return name.text.empty() ? scramble(name.number) : std::hash<std::string_view>()(name.text);
}

}  // namespace

void ObjectNames::grow(std::uint32_t count) {
  if (count > kMostObjects - size_)
    throw InputError("more than " + count_of(kMostObjects, "object"));
  size_ += count;
}

std::string_view ObjectNames::text_at(std::uint64_t key) const {
  return std::string_view(texts_).substr(key >> kLengthBits, key % (1 << kLengthBits));
}

ObjectName ObjectNames::added(ObjectId object) const {
  return is_text_[object] ? ObjectName{0, text_at(keys_[object])} : ObjectName{keys_[object]};
}

ObjectId ObjectNames::add(ObjectName name) {
  if (name.text.size() >= 1 << kLengthBits) throw InputError("the object's name is over 16 MiB");
  const ObjectId id = size_;
  if (id == index_.capacity()) rebuild_index(id + id / 2 + 64);
  grow(1);
  keys_.push_back(name.text.empty() ? name.number
                                    : texts_.size() << kLengthBits | name.text.size());
  is_text_.push_back(!name.text.empty());
  texts_ += name.text;
  index_.insert(index_hash(name), id);
  return id;
}

void ObjectNames::rebuild_index(std::uint32_t capacity) {
  constexpr ObjectId kAhead = 16;
  index_ = {};  // First, so that the two are never in memory together.
  index_ = KeyIndex(capacity);
  for (ObjectId id = 0; id < keys_.size(); ++id) {
    if (id + kAhead < keys_.size()) index_.prefetch(scramble(keys_[id + kAhead]));
    index_.insert(index_hash(added(id)), id);
  }
}

void ObjectNames::sort(const std::function<void(Renumbering&)>& follow) {
  using Entry = Renumbering::Entry;
  show_progress("sorting objects", 0);
  index_ = {};
  {
    Renumbering order;
    std::vector<Entry>& entries = order.entries_;
    entries.resize(keys_.size());
    auto numbers_end = entries.begin();
    auto texts = entries.end();
    for (ObjectId id = 0; id < keys_.size(); ++id) {
      *(is_text_[id] ? --texts : numbers_end++) = {keys_[id], id};
    }
    std::sort(entries.begin(), texts,
              [](const Entry& a, const Entry& b) { return a.value < b.value; });
    std::sort(texts, entries.end(), [this](const Entry& a, const Entry& b) {
      return comes_before(text_at(a.value), text_at(b.value));
    });
    for (ObjectId id = 0; id < keys_.size(); ++id) {
      keys_[id] = entries[id].value;
      is_text_[id] = entries.begin() + id >= texts;
    }
    follow(order);
  }
  rebuild_index(size_ + size_ / 8);
}

ObjectRange ObjectNames::add_range(const std::string& prefix, std::uint32_t count) {
  ranges_.push_back({prefix, {size_, count}});
  grow(count);
  return ranges_.back().objects;
}

std::optional<ObjectId> ObjectNames::find_text(std::string_view text) const {
  const auto found = index_.find(index_hash({0, text}), [&](ObjectId id) {
    return is_text_[id] && text_at(keys_[id]) == text;
  });
  if (found || ranges_.empty()) return found;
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
  if (object < keys_.size()) return added(object).to_string();
  const NamedRange& range = range_of(object);
  return range.prefix + std::to_string(object - range.objects.first);
}

std::uint64_t ObjectNames::hash(ObjectId object) const {
  if (object < keys_.size()) {
    const ObjectName name = added(object);
    return stable_hash(name.text) ^ scramble(name.number);
  }
  const NamedRange& range = range_of(object);
  return stable_hash(range.prefix) ^ scramble(object - range.objects.first);
}

}  // namespace tiernet::input
