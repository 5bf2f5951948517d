#pragma once

#include <array>
#include <memory>
#include <optional>

#include "node/router/router.hpp"
#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// Reads a few requests ahead, and has the processor load what each will look up. In a large cache,
/// waiting for memory would otherwise be most of a request's time.
template <class Routers>
class RequestsAhead {
 public:
  RequestsAhead(const Scenario& scenario, Routers& routers)
      : stream_(scenario.open_requests()),
        routers_(routers),
        prefetches_(scenario.catalog.config->objects >= kFewestObjects) {
    for (std::size_t place = 0; place + 1 < waiting_.size(); ++place) read(place);
  }

  /// Null at the end. The request lasts until the next call.
  const NodeRequest* next() {
    read(taken_ + waiting_.size() - 1);
    const auto& soon = at(taken_ + waiting_.size() / 2);
    if (prefetches_ && soon) prefetch(*soon, Prefetch::record);
    const auto& request = at(taken_++);
    return request ? &*request : nullptr;
  }

 private:
  /// The records of fewer stay in the processor's caches anyway.
  static constexpr std::uint64_t kFewestObjects = 1 << 15;

  std::optional<NodeRequest>& at(std::size_t place) { return waiting_[place % waiting_.size()]; }
  void read(std::size_t place) {
    const auto& request = at(place) = stream_->next();
    if (prefetches_ && request) prefetch(*request, Prefetch::bucket);
  }
  void prefetch(const NodeRequest& next, Prefetch step) {
    routers_.router(next.node).prefetch(next.request.object, step);
  }

  std::unique_ptr<RequestStream> stream_;
  Routers& routers_;
  bool prefetches_;
  std::array<std::optional<NodeRequest>, 8> waiting_;
  std::size_t taken_ = 0;
};

}  // namespace tiernet
