#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "orchestrator/scenario/topology/node_finder.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

class Table;

/// Gathers the objects that the scenario's files name, then gives each a size and an origin.
class CatalogBuilder {
 public:
  /// Reads the table of origins, if there is one. Both references must outlive the builder.
  CatalogBuilder(const Setting& catalog, const NodeFinder& nodes, Random random);

  /// Makes sure that the catalog has the object. The id is good until `close`. Throws an
  /// InputError if a table of origins lacks it; the caller adds the place.
  ObjectId mention(ObjectName name) {
    const auto known = names_->find(name);
    return known ? *known : add(name);
  }
  /// Takes a size above 0 that a trace shows at `time`.
  void show_size(ObjectId object, std::uint64_t size, Time time, bool prefer_largest);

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

  struct Record {
    std::uint64_t size = 0;  ///< 0 if no file shows one.
    Time size_time{};
    OriginId origin = kUnplaced;
    bool size_is_stated = false;  ///< By the table of origins.
    bool size_varies = false;
  };

  ObjectId add(ObjectName name);
  void read_origin_table(const Setting& table);
  OriginId origin_id(std::vector<NodeId> nodes);
  [[nodiscard]] std::vector<std::uint64_t> decide_sizes(Notes& notes) const;
  void place_objects(Catalog& catalog);
  void number_origins(Catalog& catalog) const;

  const Setting& setting_;
  const NodeFinder& nodes_;
  Random random_;
  std::shared_ptr<ObjectNames> names_ = std::make_shared<ObjectNames>();
  std::vector<Record> records_;  ///< Of the objects that files name.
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
