#include "node/router/router.hpp"

#include <algorithm>
#include <utility>

#include "node/forwarder/forwarder.hpp"
#include "node/router/policy_host.hpp"

namespace tiernet {

struct Router::Parts {
  Parts(RouterConfig config, const RouterPorts& ports)
      : node(std::move(config)),
        fib(node.config),
        links(node, *ports.network),
        store(node, ports.media),
        consumer(node, ports.content),
        origin(*node.config.catalog, ports.content),
        forwarder(view()),
        host(view()) {
    policies = host.build(ports.registry != nullptr ? *ports.registry : Registry::global());
    store.connect(*policies.cache, forwarder);
    if (!ports.media.empty() && node.config.measure_from > Time::zero()) {
      host.at(node.config.measure_from, [this] { store.end_warmup(); });
    }
    // Policies may ask for objects as they are built, but nothing is sent before the run starts.
    if (host.has_preloads() || consumer.has_interests()) host.at(Time::zero(), [] {});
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
      if (route.empty() || route.front() == kLocalFace) continue;
      Data data;
      for (std::uint32_t chunk = 0; origin.produce(*object, chunk, data); ++chunk) {
        links.send(route.front(), data, Purpose::control);
      }
    }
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
};

Router::Router(RouterConfig config, const RouterPorts& ports)
    : parts_(std::make_unique<Parts>(std::move(config), ports)) {}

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
  parts_->consumer.submit(request);
  parts_->push_unsolicited();
  parts_->settle();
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
    parts_->consumer.wake();
    parts_->push_unsolicited();
    parts_->settle();
  } while (next_wake() <= now);
}

Time Router::next_wake() const {
  return std::min(std::min(parts_->store.next_wake(), parts_->host.next_wake()),
                  parts_->consumer.next_wake());
}

void Router::inherit(const Router& before) { parts_->store.inherit(before.parts_->store); }

void Router::set_route(OriginId origin, Route route) { parts_->fib.set(origin, std::move(route)); }

void Router::set_route(PrefixRoute route) { parts_->fib.set(std::move(route)); }

std::uint64_t Router::open_requests() const { return parts_->consumer.open_requests(); }

DropCounters& Router::drops() { return parts_->node.report.drops; }

const NodeReport& Router::report(Time now) {
  parts_->node.now = now;
  parts_->forwarder.update_report();
  parts_->links.update_report();
  parts_->store.update_report();
  parts_->node.report.open_requests = open_requests();
  return parts_->node.report;
}

const RouterConfig& Router::config() const { return parts_->node.config; }

const Tiers& Router::tiers() const { return parts_->store; }

}  // namespace tiernet
