#include "node/policy/gain/gradient_plane.hpp"

#include <cmath>
#include <utility>

#include "node/model/source_route.hpp"
#include "node/policy/support/marginals.hpp"

namespace tiernet::gain {

GradientPlane::GradientPlane(Context& context, const Schedule& schedule)
    : Prober(context, Topic{"pga.probe"}),
      context_(context),
      schedule_(schedule),
      random_(context.random("pga")) {
  context.every(schedule.slot, [this] { end_slot(); });
}

void GradientPlane::steer_cache(std::uint64_t places, Chooser choose) {
  if (places == 0) return;
  row_.emplace(1, static_cast<double>(places), context_.config().catalog->objects);
  choose_ = std::move(choose);
}

void GradientPlane::on_request(Request& request) {
  if (learner_ == nullptr && starts_here(request)) {
    probe(request.object, remaining_route(request.fields));
  }
}

void GradientPlane::probe(ObjectKey object, std::span<const FaceId> path, std::uint32_t candidate,
                          double share, double scale) {
  launch(object,
         {.reach = polishing() ? 1 : 1 - share,
          .share = share,
          .scale = scale,
          .candidate = candidate,
          .polish = polishing() ? 1U : 0U},
         path);
}

std::size_t GradientPlane::entry_of(ObjectKey object) {
  const auto [found, added] = entries_.try_emplace(object);
  if (added) {
    found->second = row_->split_off();
    objects_.push_back(object);
  }
  return found->second;
}

double GradientPlane::marginal(ObjectKey object) {
  if (row_) return (*row_)[entry_of(object)];
  return context_.tiers().find(object) ? 1 : 0;
}

bool GradientPlane::climb(Probe& probe, double /*weight*/) {
  GradientProbe& state = probe.state;
  const double held = marginal(probe.object);
  if (state.polish == 0) {
    state.reach += held;
    return state.reach <= 1 + 1e-9;
  }
  // Behind a certain copy, what lies further matters only to that node, and only if it gets credit.
  if (held == 1 && state.share * state.reach == 0) return false;
  probe.notes.push_back(state.reach);
  state.reach *= 1 - held;
  return true;
}

void GradientPlane::descend(Probe& probe, double weight) {
  GradientProbe& state = probe.state;
  state.weight += weight;
  double credit = state.scale * state.weight;
  if (state.polish != 0 && !probe.notes.empty()) {
    credit *= state.share * probe.notes.back();
    probe.notes.pop_back();
    state.weight *= 1 - marginal(probe.object);
  }
  if (row_) row_->credit(entry_of(probe.object), credit);
}

void GradientPlane::finish(Probe& probe) {
  if (learner_ == nullptr || probe.state.candidate == kNoCandidate) return;
  learner_->on_path_cost(probe.object, probe.state.candidate,
                         probe.state.scale * probe.state.weight);
}

void GradientPlane::end_slot() {
  const double gamma = schedule_.step / std::sqrt(static_cast<double>(slot_));
  const AscentStep step{slot_, gamma / to_seconds(schedule_.slot),
                        schedule_.smooth && !polishing()};
  ++slot_;
  if (learner_ != nullptr) learner_->on_slot_end(step);
  if (!row_) return;
  row_->advance(step);
  std::vector<ObjectKey> chosen;
  for (const std::size_t index :
       sample_marginals(row_->marginals().subspan(1), random_.uniform())) {
    chosen.push_back(objects_[index]);
  }
  choose_(std::move(chosen));
}

}  // namespace tiernet::gain
