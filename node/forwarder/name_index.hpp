#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "node/forwarder/hashed_key.hpp"
#include "node/store/store.hpp"

namespace tiernet {

/// The names of the stored objects whose keys are hashes, in order. For any other object the key is
/// the name, and there is nothing to do. Each addition sweeps out a few names that have left, so
/// the index stays within twice the store's count.
class NameIndex {
 public:
  explicit NameIndex(Store& store) : store_(store) {}

  /// Does nothing unless the object is stored.
  void add(Bytes name, ObjectKey object);
  void add(const Data& data) {
    if (has_hashed_key(data)) add_name_of(data.wire, data.object);
  }
  /// A producer may give a name new bytes, and the old ones must not become fresh again.
  void drop_older(const Data& data) {
    if (!has_hashed_key(data)) return;
    if (const auto held = store_.find(data.object)) store_.drop(*held);
  }

  /// The Interest's own object or, with CanBePrefix, a stored one that would do.
  [[nodiscard]] ObjectKey object_for(const Interest& interest, Time now) {
    if (!interest.can_be_prefix || !has_hashed_key(interest)) return interest.object;
    const Time fresh_at = interest.must_be_fresh ? now : Time::min();
    return first_under(interest.name, fresh_at).value_or(interest.object);
  }
  /// Whether the copy that a key has found answers the Interest.
  bool confirm(const Interest& interest, ObjectKey object, Bytes copy) {
    return !has_hashed_key(interest) || confirm_name(interest, object, copy);
  }

 private:
  using Names = std::map<std::string, ObjectKey, std::less<>>;

  void add_name_of(Bytes data, ObjectKey object);
  bool confirm_name(const Interest& interest, ObjectKey object, Bytes copy);
  /// The first stored object under `prefix` that is fresh beyond `fresh_at`, among the first few.
  [[nodiscard]] std::optional<ObjectKey> first_under(Bytes prefix, Time fresh_at);
  Names::iterator forget(Names::iterator name);

  Store& store_;
  Names names_;
  Names::iterator hand_ = names_.end();
};

}  // namespace tiernet
