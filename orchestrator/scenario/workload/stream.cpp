#include "orchestrator/scenario/workload/stream.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "orchestrator/scenario/workload/versions.hpp"

namespace tiernet::input {
namespace {

struct StreamPlan {
  std::vector<PreparedClass> classes;
  std::vector<OriginId> origin_of_object;  ///< Empty if there is only one origin.
  std::shared_ptr<const Slicing> slicing;
};

class MergedStream final : public RequestStream {
 public:
  explicit MergedStream(std::shared_ptr<const StreamPlan> plan) : plan_(std::move(plan)) {
    for (const PreparedClass& each : plan_->classes) {
      lanes_.push_back({each.open(false), &each.facts, static_cast<std::uint16_t>(lanes_.size())});
      lanes_.back().advance();
    }
  }

  [[gnu::flatten]] std::size_t read(std::span<NodeRequest> requests) override {
    std::size_t count = 0;
    while (count < requests.size() && take(requests[count])) ++count;
    return count;
  }

 private:
  struct Lane {
    std::unique_ptr<ArrivalSource> source;
    const WorkloadClass* facts = nullptr;
    std::uint16_t index = 0;
    Arrival head;
    std::uint64_t taken = 0;

    void advance() {
      if (taken++ == facts->operations()) {
        head.time = kNever;
      } else if (!source->next(head)) {
        throw std::runtime_error("the trace of class " + facts->name + " shrank during the run");
      }
    }
  };

  bool take(NodeRequest& next) {
    const auto lane =
        std::ranges::min_element(lanes_, {}, [](const Lane& each) { return each.head.time; });
    if (lane == lanes_.end() || lane->head.time == kNever) return false;
    const Arrival& head = lane->head;
    const OriginId origin =
        plan_->origin_of_object.empty() ? 0 : plan_->origin_of_object[head.object];
    next = {head.node,
            {head.time, catalog_key(head.object, origin), lane->index,
             lane->taken <= lane->facts->warmup_operations, head.operation}};
    next.request.range = head.range;
    if (const Slicing::Object* sliced = plan_->slicing->find(head.object)) {
      next.request.size = sliced->size;
      next.request.later_slices = sliced->later_slices;
    }
    versions_.apply(head, next.request);
    if (next.request.later_slices > 0)
      next.request.size = std::min(next.request.size, plan_->slicing->find(head.object)->largest);
    lane->advance();
    return true;
  }

  std::shared_ptr<const StreamPlan> plan_;
  std::vector<Lane> lanes_;
  Versions versions_;
};

}  // namespace

std::function<std::unique_ptr<RequestStream>()> merged_stream(
    std::vector<PreparedClass> classes, const Catalog& catalog,
    std::shared_ptr<const Slicing> slicing) {
  auto plan = std::make_shared<StreamPlan>(StreamPlan{std::move(classes), {}, std::move(slicing)});
  if (catalog.origin_nodes.size() > 1) plan->origin_of_object = catalog.origin_of_object;
  return [plan = std::move(plan)] { return std::make_unique<MergedStream>(plan); };
}

}  // namespace tiernet::input
