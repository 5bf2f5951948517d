#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "orchestrator/scenario/topology/node_finder.hpp"
#include "orchestrator/scenario/workload/known_sizes.hpp"

namespace tiernet::input {

class Table;

/// Gathers the objects that the scenario's files name, then gives each a size and an origin.
class CatalogBuilder {
 public:
  /// Reads the table of origins, if there is one. Both references must outlive the builder.
  CatalogBuilder(const Setting& catalog, const NodeFinder& nodes, Random random,
                 bool keeps_size_times);

  /// Makes sure that the catalog has the object. The id is good until `close`. Throws an
  /// InputError if a table of origins lacks it; the caller adds the place.
  ObjectId mention(const ObjectName& name) {
    const auto known = names_->find(name);
    return known ? *known : add(name);
  }
  KnownSizes& sizes() { return sizes_; }
  /// Asks for renumbered() to work for all objects that have been mentioned so far.
  void keep_mentioned_ids() { new_ids_.resize(names_->size()); }

  /// Ends the mentions, and gives the objects that all classes share.
  ObjectRange close();
  /// After `close`, the final id for one that `mention` gave.
  [[nodiscard]] ObjectId renumbered(ObjectId mentioned) const { return new_ids_[mentioned]; }
  /// Adds objects for one class alone, after `close`. `size` may be absent.
  ObjectRange add_own(const std::string& class_name, std::uint32_t count, const Setting& size);
  Catalog finish(Notes& notes);

  [[nodiscard]] std::shared_ptr<const ObjectNames> names() const { return names_; }

 private:
  static constexpr OriginId kUnplaced = kMaxOrigins;

  ObjectId add(ObjectName name);
  void read_origin_table(const Setting& table);
  OriginId origin_id(std::vector<NodeId> nodes);
  [[nodiscard]] std::vector<std::uint64_t> decide_sizes(Notes& notes);
  void place_objects(Catalog& catalog);
  void number_origins(Catalog& catalog) const;

  const Setting& setting_;
  const NodeFinder& nodes_;
  Random random_;
  std::shared_ptr<ObjectNames> names_ = std::make_shared<ObjectNames>();
  KnownSizes sizes_;
  std::vector<OriginId> stated_origins_;  ///< By the table, if there is one.
  std::vector<ObjectId> new_ids_;
  bool has_table_ = false;
  std::map<std::vector<NodeId>, OriginId> origin_ids_;
  std::vector<std::vector<NodeId>> origin_sets_;
  std::vector<std::pair<ObjectRange, const Setting*>> own_sizes_;
};

/// A whole number of bytes in a table, with or without a unit. 0 for an empty cell.
std::uint64_t read_size_cell(const Table& table, std::size_t column);

/// The headers that mean an object, in any table.
std::vector<std::string> object_headers();

}  // namespace tiernet::input
