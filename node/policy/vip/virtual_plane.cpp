#include "node/policy/vip/virtual_plane.hpp"

#include <algorithm>
#include <cmath>

#include "node/policy/support/message.hpp"

namespace tiernet::vip {
namespace {

// Both bodies are the slot's number, then Counts.
constexpr Topic kCountsTopic{"vip.counts"};
constexpr Topic kTransferTopic{"vip.transfer"};

std::vector<std::uint8_t> encode_counts(std::uint64_t slot, std::span<const Count> counts) {
  return MessageWriter().put(slot).put_all(counts).finish();
}

}  // namespace

VirtualPlane::VirtualPlane(Context& context, const Settings& settings)
    : context_(context),
      slot_length_(settings.slot),
      counts_(context.config(), settings.slot, settings.omega),
      first_slot_(context.now() / settings.slot),
      neighbour_counts_(context.config().links.size()),
      neighbour_slots_(context.config().links.size()),
      received_(settings.window),
      sent_(settings.window),
      backlog_(context.metric("vip_backlog", PolicyMetric::Kind::gauge, "VIPs held now.")),
      mean_backlog_(context.metric("vip_mean_backlog", PolicyMetric::Kind::gauge,
                                   "VIPs held, averaged over the slots until demand ended.")),
      penalty_(context.metric("vip_virtual_penalty", PolicyMetric::Kind::counter,
                              "Admission and eviction costs of the virtual cache.")),
      late_counts_(context.metric("vip_late_counts", PolicyMetric::Kind::counter,
                                  "Times a slot went on without a neighbour's counts.")) {
  context.listen(kCountsTopic, [this](FaceId from, Bytes body) { on_counts(from, body); });
  context.listen(kTransferTopic, [this](FaceId /*from*/, Bytes body) { on_transfer(body); });
  context.every(slot_length_, [this] {
    end_slot();
    begin_slot();
  });
}

void VirtualPlane::on_request(Request& request) {
  if (request.from != kLocalFace) return;
  last_slot_with_demand_ = slot_ + 1;
  take_in(request.object, static_cast<double>(request.size) / context_.config().catalog->mean_size);
}

void VirtualPlane::take_in(ObjectKey object, double vips) {
  // The origin is where VIPs end, and one with no route would have nowhere to go.
  if (leads_on(context_.next_hops(object))) inflow_[object] += vips;
}

void VirtualPlane::on_counts(FaceId from, Bytes body) {
  MessageReader reader(body);
  const auto slot = reader.get<std::uint64_t>();
  if (!slot) return;
  neighbour_slots_[from] = *slot;
  reader.get_all(neighbour_counts_[from]);
  if (!decided_ && missing_counts() == 0) decide();
}

void VirtualPlane::on_transfer(Bytes body) {
  MessageReader reader(body);
  if (!reader.get<std::uint64_t>()) return;
  const auto count = reader.get<Count>();
  if (count && count->vips > 0 && std::isfinite(count->vips)) take_in(count->object, count->vips);
}

void VirtualPlane::end_slot() {
  if (!decided_) decide();
  Window<ObjectKey>::Amounts amounts(inflow_.begin(), inflow_.end());
  std::ranges::sort(amounts);
  inflow_.clear();
  std::vector<Count> inflow;
  inflow.reserve(amounts.size());
  for (const auto& [object, vips] : amounts) inflow.push_back({object, vips});
  counts_.update(inflow);
  received_.advance(std::move(amounts), [this](ObjectKey object, double sum) {
    if (watcher_) watcher_(object, sum);
  });

  ++slot_;
  backlog_ = counts_.backlog();
  backlog_sum_ += backlog_;
  // The time it takes the real queues to drain afterwards says nothing of the virtual plane.
  if (last_slot_with_demand_ == 0 || last_slot_with_demand_ == slot_) {
    mean_backlog_ = backlog_sum_ / static_cast<double>(slot_ - first_slot_);
  }
}

void VirtualPlane::begin_slot() {
  const std::vector<std::uint8_t> body = encode_counts(slot_, counts_.snapshot());
  for (FaceId face = 0; face < neighbour_slots_.size(); ++face) {
    if (context_.reachable(face)) {
      context_.send(face, kCountsTopic, body);
    } else {
      neighbour_counts_[face].clear();
    }
  }
  decided_ = false;
  if (missing_counts() == 0) {
    decide();
    return;
  }
  context_.at(context_.now() + slot_length_ / 3, [this, slot = slot_] {
    if (!decided_ && slot == slot_) decide();
  });
}

std::size_t VirtualPlane::missing_counts() const {
  std::size_t missing = 0;
  for (FaceId face = 0; face < neighbour_slots_.size(); ++face) {
    if (neighbour_slots_[face] < slot_ && context_.reachable(face)) ++missing;
  }
  return missing;
}

void VirtualPlane::decide() {
  decided_ = true;
  late_counts_ += static_cast<double>(missing_counts());
  penalty_ += counts_.cache();
  decltype(sent_)::Amounts amounts;
  const auto next_hops = [this](ObjectKey object) { return context_.next_hops(object); };
  for (const auto& [to, count] : counts_.forward(neighbour_counts_, next_hops)) {
    context_.send(to, kTransferTopic, encode_counts(slot_, std::span(&count, 1)));
    amounts.push_back({{count.object, to}, count.vips});
  }
  sent_.advance(std::move(amounts), [](const auto& /*key*/, double /*sum*/) {});
}

}  // namespace tiernet::vip
