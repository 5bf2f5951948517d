#include "orchestrator/scenario/workload/stream.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace tiernet::input {
namespace {

struct StreamPlan {
  std::vector<PreparedClass> classes;
  std::vector<OriginId> origin_of_object;  ///< Empty if there is only one origin.
};

class MergedStream final : public RequestStream {
 public:
  explicit MergedStream(std::shared_ptr<const StreamPlan> plan) : plan_(std::move(plan)) {
    for (const PreparedClass& each : plan_->classes) {
      lanes_.push_back({each.open(false), &each.facts, static_cast<std::uint16_t>(lanes_.size())});
      lanes_.back().advance();
    }
  }

  std::optional<NodeRequest> next() override {
    const auto lane =
        std::min_element(lanes_.begin(), lanes_.end(),
                         [](const Lane& a, const Lane& b) { return a.head.time < b.head.time; });
    if (lane == lanes_.end() || lane->head.time == kNever) return std::nullopt;
    const auto [time, node, object] = lane->head;
    const bool warmup = lane->taken <= lane->facts->warmup_requests;
    lane->advance();
    const OriginId origin = plan_->origin_of_object.empty() ? 0 : plan_->origin_of_object[object];
    return NodeRequest{node, {time, catalog_key(object, origin), lane->index, warmup}};
  }

 private:
  struct Lane {
    std::unique_ptr<ArrivalSource> source;
    const WorkloadClass* facts = nullptr;
    std::uint16_t index = 0;
    Arrival head;
    std::uint64_t taken = 0;

    void advance() {
      if (taken++ == facts->requests) {
        head.time = kNever;
      } else if (!source->next(head)) {
        throw std::runtime_error("the trace of class " + facts->name + " shrank during the run");
      }
    }
  };

  std::shared_ptr<const StreamPlan> plan_;
  std::vector<Lane> lanes_;
};

}  // namespace

std::function<std::unique_ptr<RequestStream>()> merged_stream(std::vector<PreparedClass> classes,
                                                              const Catalog& catalog) {
  auto plan = std::make_shared<StreamPlan>(StreamPlan{std::move(classes)});
  if (catalog.origin_nodes.size() > 1) plan->origin_of_object = catalog.origin_of_object;
  return [plan = std::move(plan)] { return std::make_unique<MergedStream>(plan); };
}

}  // namespace tiernet::input
