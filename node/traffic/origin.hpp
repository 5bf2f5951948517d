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

  /// Describes a chunk of version 0 in `data`, and gives it its bytes. False if there is none.
  bool produce(ObjectKey object, std::uint32_t chunk, Data& data) const {
    return has(object) && describe(object, chunk, 0, catalog_.size_of(object_of(object)), data);
  }

  /// The same for any version. The origin keeps no state, so the Interest says how large that is.
  bool answer(const Interest& interest, Time now, Data& data) const {
    if (!has(interest.object)) return false;
    const bool is_sized = interest.version > 0 && interest.object_size > 0;
    if (is_sized && interest.object_size / catalog_.chunk_size >= kMostChunks) return false;
    data.expiry = interest.ttl.expiry(now);
    return describe(interest.object, interest.chunk, interest.version,
                    is_sized ? interest.object_size : catalog_.size_of(object_of(interest.object)),
                    data);
  }

  /// Whether a stored copy is still what this origin would serve. Other producers' copies are.
  [[nodiscard]] bool is_current(const ObjectLabel& label) const {
    if (!in_catalog(label.key)) return true;
    return has(label.key) &&
           (label.version > 0 || label.size == catalog_.size_of(object_of(label.key))) &&
           label.chunk_size == std::min(label.size, catalog_.chunk_size);
  }

 private:
  static constexpr std::uint64_t kMostChunks = std::uint64_t{1} << 31;

  [[nodiscard]] bool has(ObjectKey object) const {
    return in_catalog(object) && object_of(object) < catalog_.objects;
  }

  bool describe(ObjectKey object, std::uint32_t chunk, Version version, std::uint64_t size,
                Data& data) const {
    data.object_size = size;
    data.chunk_count = trains_.packets_in(size);
    if (chunk >= data.chunk_count) return false;
    data.object = object;
    data.version = version;
    data.chunk = chunk;
    data.size = trains_.size_of(chunk, size);
    data.freshness = catalog_.freshness_of(object_of(object));
    data.served_by = ServedBy::origin;
    if (content_ != nullptr) data.wire = content_->make(data);
    return true;
  }

  const CatalogConfig& catalog_;
  ChunkTrains trains_;
  Content* content_;
};

}  // namespace tiernet
