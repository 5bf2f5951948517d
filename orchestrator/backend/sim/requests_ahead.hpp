#pragma once

#include <array>
#include <memory>
#include <span>

#include "node/router/router_parts.hpp"
#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// Reads a few requests at a time, and has the processor load what each will look up. In a large
/// cache, waiting for memory would otherwise be most of a request's time.
template <class Routers>
class RequestsAhead {
 public:
  RequestsAhead(const Scenario& scenario, Routers& routers)
      : stream_(scenario.open_requests()), routers_(routers), catalog_(*scenario.catalog.config) {}

  /// Null at the end. The request lasts until the next call.
  const NodeRequest* next() {
    if (waiting_.empty()) read_batch();
    if (waiting_.empty()) return nullptr;
    const NodeRequest* request = waiting_.data();
    waiting_ = waiting_.subspan(1);
    return request;
  }

 private:
  static constexpr std::size_t kBatch = 32;
  /// The records of fewer stay in the processor's caches anyway.
  static constexpr std::uint64_t kFewestObjects = 1 << 15;

  void read_batch() {
    waiting_ = std::span(batch_).first(stream_->read(batch_));
    if (catalog_.objects < kFewestObjects) return;
    std::array<const Store*, kBatch> stores;
    std::array<Slot, kBatch> firsts;
    const auto object = [this](std::size_t index) { return waiting_[index].request.object; };
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
      stores[index] = &routers_.router(waiting_[index].node).parts().store;
      stores[index]->prefetch_bucket(object(index));
      if (catalog_.sizes.size() > 1) prefetch(&catalog_.sizes[object_of(object(index))]);
    }
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
      firsts[index] = stores[index]->prefetch_first(object(index));
    }
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
      if (firsts[index] != kNoSlot) stores[index]->prefetch_next(object(index), firsts[index]);
    }
  }

  std::unique_ptr<RequestStream> stream_;
  Routers& routers_;
  const CatalogConfig& catalog_;
  std::array<NodeRequest, kBatch> batch_;
  std::span<const NodeRequest> waiting_;
};

}  // namespace tiernet
