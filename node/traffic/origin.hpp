#pragma once

#include <algorithm>
#include <cstdint>

#include "node/model/chunk_trains.hpp"
#include "node/model/config.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// Produces the chunks of the catalog's objects, at once.
class Origin {
 public:
  /// `content` is null in virtual time.
  Origin(const CatalogConfig& catalog, Content* content, const TrainSettings& trains = {})
      : catalog_(catalog), trains_(catalog.chunk_size, trains), content_(content) {}

  /// Describes a chunk in `data` and gives it its bytes. False if the catalog has no such chunk.
  bool produce(ObjectKey object, std::uint32_t chunk, Data& data) const {
    if (!in_catalog(object) || object_of(object) >= catalog_.objects) return false;
    data.object_size = catalog_.size_of(object_of(object));
    data.chunk_count = trains_.packets_in(data.object_size);
    if (chunk >= data.chunk_count) return false;
    data.object = object;
    data.chunk = chunk;
    data.size = trains_.size_of(chunk, data.object_size);
    data.freshness = catalog_.freshness_of(object_of(object));
    data.served_by = ServedBy::origin;
    if (content_ != nullptr) data.wire = content_->make(data);
    return true;
  }

  /// Whether a stored copy is still what this origin would serve. Other producers' copies are.
  [[nodiscard]] bool is_current(const ObjectLabel& label) const {
    if (!in_catalog(label.key)) return true;
    return object_of(label.key) < catalog_.objects &&
           label.size == catalog_.size_of(object_of(label.key)) &&
           label.chunk_size == std::min(label.size, catalog_.chunk_size);
  }

 private:
  const CatalogConfig& catalog_;
  ChunkTrains trains_;
  Content* content_;
};

}  // namespace tiernet
