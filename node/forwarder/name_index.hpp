#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "node/store/store.hpp"

namespace tiernet {

/// The names of other producers' Data in the store, in order, for Interests with CanBePrefix. Each
/// addition sweeps out a few names that have left, so it stays within twice the store's count.
class NameIndex {
 public:
  explicit NameIndex(const Store& store) : store_(store) {}

  void add(Bytes name, ObjectKey object);
  /// The first stored object under `prefix` that is fresh beyond `fresh_at`, among the first few.
  [[nodiscard]] std::optional<ObjectKey> first_under(Bytes prefix, Time fresh_at);

 private:
  using Names = std::map<std::string, ObjectKey, std::less<>>;

  Names::iterator forget(Names::iterator name);

  const Store& store_;
  Names names_;
  Names::iterator hand_ = names_.end();
};

}  // namespace tiernet
