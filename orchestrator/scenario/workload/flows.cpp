#include "orchestrator/scenario/workload/flows.hpp"

#include <algorithm>
#include <queue>
#include <utility>

namespace tiernet::input {
namespace {

class FlowSource final : public ArrivalSource {
 public:
  FlowSource(std::shared_ptr<const FlowPlan> plan, bool times_only)
      : plan_(std::move(plan)), times_only_(times_only) {
    for (const Flow& flow : plan_->flows) {
      // Times and objects have separate generators, so that popularity does not move any time.
      states_.push_back({flow.random.fork("times"), flow.random.fork("objects")});
      schedule(static_cast<std::uint32_t>(states_.size() - 1));
    }
  }

  bool next(Arrival& arrival) override {
    if (due_.empty()) return false;
    const auto [elapsed, index] = due_.top();
    due_.pop();
    const Flow& flow = plan_->flows[index];
    arrival.time = plan_->start + elapsed;
    arrival.node = flow.node;
    if (!times_only_) arrival.object = choose(flow, states_[index], elapsed);
    ++states_[index].issued;
    schedule(index);
    return true;
  }

 private:
  struct State {
    Random times;
    Random objects;
    double seconds = 0;
    std::uint64_t issued = 0;
  };
  using Due = std::pair<Duration, std::uint32_t>;

  void schedule(std::uint32_t index) {
    const Flow& flow = plan_->flows[index];
    State& state = states_[index];
    state.seconds = plan_->regular ? static_cast<double>(state.issued) / flow.rate
                                   : state.seconds + state.times.exponential(1 / flow.rate);
    if (state.seconds > kLongestClassSeconds) return;
    const Duration elapsed = flow.from + from_seconds(state.seconds);
    if (elapsed < flow.until) due_.emplace(elapsed, index);
  }

  ObjectId choose(const Flow& flow, State& state, Duration elapsed) {
    const FlowPlan& plan = *plan_;
    if (flow.is_crowd) return flow.object_at(flow.menu->choice->draw(state.objects));
    if (plan.repeat_share == 0) return choose_afresh(flow, state, elapsed);
    const bool repeats = !recent_.empty() && state.objects.chance(plan.repeat_share);
    const ObjectId object = repeats ? recent_[state.objects.below(recent_.size())]
                                    : choose_afresh(flow, state, elapsed);
    if (recent_.size() < plan.repeat_window) recent_.emplace_back();
    return recent_[remembered_++ % plan.repeat_window] = object;
  }

  ObjectId choose_afresh(const Flow& flow, State& state, Duration elapsed) {
    const FlowPlan& plan = *plan_;
    if (one_timers_used_ < plan.one_timers.count && state.objects.chance(plan.one_timer_share)) {
      return plan.one_timers.first + one_timers_used_++;
    }
    const Menu& menu = *flow.menu;
    const std::uint64_t rank = menu.choice ? menu.choice->draw(state.objects) : state.issued;
    if (plan.shift_ranks == 0) return flow.object_at(rank);
    const std::uint64_t ranks = menu.range.count;
    const std::uint64_t shifts = static_cast<std::uint64_t>(elapsed / plan.shift_period) % ranks;
    return flow.object_at(rank + ranks - shifts * plan.shift_ranks % ranks);
  }

  std::shared_ptr<const FlowPlan> plan_;
  bool times_only_;
  std::vector<State> states_;
  std::priority_queue<Due, std::vector<Due>, std::greater<>> due_;
  std::vector<ObjectId> recent_;
  std::uint64_t remembered_ = 0;
  std::uint32_t one_timers_used_ = 0;
};

}  // namespace

ObjectId Flow::object_at(std::uint64_t rank) const {
  const auto place = static_cast<std::uint32_t>((rank * stride + offset) % menu->range.count);
  return menu->objects.empty() ? menu->range.first + place : menu->objects[place];
}

std::unique_ptr<ArrivalSource> open_flows(std::shared_ptr<const FlowPlan> plan, bool times_only) {
  return std::make_unique<FlowSource>(std::move(plan), times_only);
}

std::vector<Demand> demand_of(const FlowPlan& plan) {
  std::vector<Demand> demand;
  for (const Flow& flow : plan.flows) {
    const std::vector<double> shares = flow.menu->choice->probabilities();
    for (std::size_t rank = 0; rank < shares.size(); ++rank) {
      if (shares[rank] > 0)
        demand.push_back({flow.object_at(rank), flow.node, shares[rank] * flow.rate});
    }
  }
  return demand;
}

}  // namespace tiernet::input
