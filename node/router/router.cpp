#include "node/router/router.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/prefetch.hpp"
#include "node/forwarder/forwarder.hpp"
#include "node/router/policy_host.hpp"

namespace tiernet {

struct Router::Parts {
  Parts(RouterConfig config, const RouterPorts& ports)
      : node(std::move(config), ports.timeline, ports.trains),
        fib(node.config),
        links(node, *ports.network),
        store(node, ports.media),
        consumer(node, ports.content),
        origin(*node.config.catalog, ports.content, ports.trains),
        forwarder(view()),
        host(view()) {
    node.tracer = ports.tracer;
    policies = host.build(ports.registry != nullptr ? *ports.registry : Registry::global());
    store.connect(*policies.cache, forwarder);
    const Time measured_from = node.report.measured_from;
    if (!ports.media.empty() && measured_from > Time::zero() && measured_from != kNever) {
      host.at(measured_from, [this] { store.end_warmup(); });
    }
    // Policies may ask for objects as they are built, but nothing is sent before the run starts.
    if (host.has_preloads() || consumer.has_interests()) host.at(Time::zero(), [] {});
    follow_changes();
    if (!node.config.outages.empty()) host.at(node.config.outages[0].from, [this] { halt(); });
  }

  Forwarder::Parts view() { return {node, policies, fib, links, store, consumer, origin}; }

  /// Does what the last event left to do. Deferring it keeps every part free of re-entrance.
  void settle() {
    store.settle();
    while (host.has_preloads() || consumer.has_interests()) {
      if (host.has_preloads()) {
        host.offer_preload();
      } else if (Interest interest; consumer.take_interest(interest)) {
        forwarder.on_interest(kLocalFace, interest);
        store.settle();
      }
    }
  }

  void push_unsolicited() {
    while (const auto object = consumer.take_push()) {
      const auto route = fib.next_hops(*object);
      if (!leads_on(route)) continue;
      Data data;
      for (std::uint32_t chunk = 0; origin.produce(*object, chunk, data); ++chunk) {
        links.send(route.front(), data, Purpose::control);
      }
    }
  }

  /// Applies the changes that are due, and waits for the next.
  void follow_changes() {
    const std::vector<Change>& changes = node.config.changes;
    while (next_change < changes.size() && changes[next_change].time <= node.now) {
      const Change& change = changes[next_change++];
      if (!healed_before_start(change)) apply(change);
    }
    if (next_change == changes.size()) return;
    host.at(changes[next_change].time, [this] { follow_changes(); });
  }

  /// Catching up on a failure that is over would empty a kept tier a second time.
  [[nodiscard]] bool healed_before_start(const Change& change) const {
    if (change.kind != Change::Kind::tier_fails) return false;
    return std::ranges::any_of(node.config.changes, [&](const Change& heal) {
      return heal.kind == Change::Kind::tier_heals && heal.target == change.target &&
             change.time <= heal.time && heal.time < node.config.starts_at;
    });
  }

  void apply(const Change& change) {
    using enum Change::Kind;
    const auto tier = static_cast<TierId>(change.target);
    // clang-format off
    switch (change.kind) {
      case link_works: return links.work_until(change.target, change.until);
      case link_loses: return links.set_extra_loss(change.target, change.loss);
      case tier_slows: return store.slow_tier(tier, change.rate);
      case tier_fails: return store.fail_tier(tier);
      case tier_heals: return store.heal_tier(tier);
      case neighbour_lost: return links.set_reachable(change.target, false);
      case neighbour_back: return links.set_reachable(change.target, true);
      case route: return fib.set(change.target, change.route);
      case rerouted: return host.announce_reroute();
    }
    // clang-format on
  }

  /// Goes down. Its links fail at the same instant, so nothing more comes or goes.
  void halt() {
    if (last_report) return;
    consumer.abandon();
    host.cancel_timers();
    update_report();
    last_report = node.report;
    last_report->pit_entries = 0;
    std::ranges::fill(last_report->link_queues, 0);
    for (TierState& tier : last_report->tiers) tier = {.io = tier.io};
    for (auto& [name, metric] : last_report->policy_metrics) {
      if (metric.kind == PolicyMetric::Kind::gauge) metric.value = 0;
    }
  }

  void update_report() {
    forwarder.update_report();
    links.update_report();
    store.update_report();
    node.report.open_requests = consumer.open_requests();
  }

  NodeState node;
  PolicySet policies;
  Fib fib;
  Links links;
  Store store;
  Consumer consumer;
  Origin origin;
  Forwarder forwarder;
  PolicyHost host;
  std::size_t next_change = 0;
  std::optional<NodeReport> last_report;  ///< Once it has halted.
};

Router::Router(RouterConfig config, const RouterPorts& ports)
    : ports_(ports), parts_(std::make_unique<Parts>(std::move(config), ports)) {}

Router::~Router() = default;

void Router::receive(Time now, FaceId face, Interest& interest) {
  parts_->node.now = now;
  parts_->forwarder.on_interest(face, interest);
  parts_->settle();
}

void Router::receive(Time now, FaceId face, Data& data) {
  parts_->node.now = now;
  parts_->forwarder.on_data(face, data);
  parts_->settle();
}

void Router::receive(Time now, FaceId face, Nack& nack) {
  parts_->node.now = now;
  parts_->forwarder.on_nack(face, nack);
  parts_->settle();
}

void Router::receive(Time now, FaceId face, const Message& message) {
  parts_->node.now = now;
  parts_->host.deliver(face, message);
  parts_->settle();
}

void Router::submit(Time now, const ScheduledRequest& request) {
  parts_->node.now = now;
  if (parts_->last_report) return parts_->consumer.write_off(request, *parts_->last_report);
  parts_->consumer.submit(request);
  parts_->push_unsolicited();
  parts_->settle();
}

void Router::prefetch(ObjectKey object, Prefetch step) const {
  if (step == Prefetch::record) return parts_->store.prefetch_record(object);
  parts_->store.prefetch_bucket(object);
  const std::vector<std::uint64_t>& sizes = config().catalog->sizes;
  if (object_of(object) < sizes.size()) tiernet::prefetch(&sizes[object_of(object)]);
}

void Router::complete_read(Time now, std::uint64_t ticket, Bytes chunk) {
  parts_->node.now = now;
  parts_->store.complete_read(ticket, chunk);
  parts_->settle();
}

void Router::wake(Time now) {
  parts_->node.now = now;
  do {
    parts_->store.wake();
    parts_->host.wake();
    parts_->links.wake();
    parts_->forwarder.wake();
    parts_->consumer.wake();
    parts_->push_unsolicited();
    parts_->settle();
  } while (next_wake() <= now);
}

Time Router::next_wake() const {
  return std::min({parts_->store.next_wake(), parts_->host.next_wake(), parts_->links.next_wake(),
                   parts_->forwarder.next_wake(), parts_->consumer.next_wake()});
}

void Router::restart(Time now) {
  parts_->node.now = now;
  parts_->halt();
  RouterConfig next = config();
  next.starts_at = now;
  if (!next.outages.empty()) next.outages.erase(next.outages.begin());
  const auto before = std::exchange(parts_, std::make_unique<Parts>(std::move(next), ports_));
  parts_->store.inherit(before->store);
  parts_->node.report.carry_over(*before->last_report);
}

void Router::learn_name(Bytes name, ObjectKey object) {
  parts_->forwarder.learn_name(name, object);
}

void Router::set_route(OriginId origin, Route route) { parts_->fib.set(origin, std::move(route)); }

void Router::set_route(PrefixRoute route) { parts_->fib.set(std::move(route)); }

std::uint64_t Router::open_requests() const { return parts_->consumer.open_requests(); }

DropCounters& Router::drops() { return parts_->node.report.drops; }

const NodeReport& Router::report(Time now) {
  parts_->node.now = now;
  if (parts_->last_report) return *parts_->last_report;
  parts_->update_report();
  return parts_->node.report;
}

const RouterConfig& Router::config() const { return parts_->node.config; }

const Tiers& Router::tiers() const { return parts_->store; }

}  // namespace tiernet
