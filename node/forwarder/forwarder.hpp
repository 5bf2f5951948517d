#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/pool.hpp"
#include "node/forwarder/fib.hpp"
#include "node/forwarder/flows.hpp"
#include "node/forwarder/links.hpp"
#include "node/forwarder/pit.hpp"
#include "node/forwarder/policy_set.hpp"
#include "node/store/staging.hpp"
#include "node/store/store.hpp"
#include "node/traffic/consumer.hpp"
#include "node/traffic/origin.hpp"

namespace tiernet {

/// The pipelines that Interests, Data and Nacks go through, one short function a stage.
class Forwarder final : public Store::Reader {
 public:
  /// What the pipelines work with.
  struct Parts {
    NodeState& node;
    const PolicySet& policies;
    const Fib& fib;
    Links& links;
    Store& store;
    Consumer& consumer;
    const Origin& origin;
  };

  explicit Forwarder(const Parts& parts);

  void on_interest(FaceId face, Interest& interest);
  void on_data(FaceId face, Data& data);
  void on_nack(FaceId face, Nack& nack);

  /// Frees what has expired, which otherwise happens only as new packets come.
  void update_report();

 private:
  using NextHops = std::span<const FaceId>;

  /// A hit that waits for its tier. It keeps the Interest in case the copy turns out damaged.
  struct PendingHit {
    FaceId face = 0;
    TierId tier = 0;
    Interest interest;
    std::vector<std::uint8_t> interest_bytes;
    Data reply;
    /// Until when the copy is fresh, unless a policy has given it up with this very request.
    std::optional<Time> fresh_until;
  };

  // interest_pipeline.cpp
  [[nodiscard]] Request request_for(FaceId face, Interest& interest) const;
  void on_first_chunk(FaceId face, Interest& interest, Pit::Entry* pending);
  void on_later_chunk(FaceId face, Interest& interest, Pit::Entry* pending);
  /// Gives the next hop that the answer will come from, if any will.
  std::optional<FaceId> on_miss(Request& request, Interest& interest, NextHops route,
                                Pit::Entry* pending, std::optional<FaceId> next_hop);
  void follow_source_route(Request& request, std::optional<FaceId>& next_hop) const;
  bool must_forward_again(Pit::Entry& entry, const Downstream& downstream);
  std::optional<FaceId> choose_next_hop(Request& request, NextHops route, NextHops refused);
  void send_upstream(Pit::Entry& entry, FaceId next_hop, Interest& interest);
  void refuse(FaceId face, const Interest& interest, NackReason reason);

  // hit_pipeline.cpp
  void answer_as_origin(const Request& request, const Interest& interest);
  [[nodiscard]] Slot find_copy(const Interest& interest);
  [[nodiscard]] bool can_serve(Slot copy, const Interest& interest);
  void answer_from_cache(const Request& request, const Interest& interest, Slot copy);
  void announce_answer(const Request& request, Data& reply, std::optional<Slot> hit);
  void on_chunk(std::uint64_t ticket, std::optional<Store::Chunk> chunk) override;
  void keep_if_evicted(PendingHit& hit);
  void send_hit(FaceId face, Purpose purpose, TierId tier, Data& reply, const Store::Chunk& chunk);

  // data_pipeline.cpp
  void satisfy(Pit::Entry& entry, Data& data);
  /// Runs the policies' hooks, and stages the chunk if they want the object.
  void consider_keeping(FaceId face, Data& data, const PendingInterest* entry);
  void send_downstream(FaceId face, Purpose purpose, const Data& data);
  void on_expiry(const PendingInterest& entry);

  NodeState& node_;
  const PolicySet& policies_;
  const Fib& fib_;
  Links& links_;
  Store& store_;
  Consumer& consumer_;
  const Origin& origin_;
  Pit pit_;
  Flows flows_;
  Staging staging_;
  Pool<PendingHit> pending_hits_;
};

}  // namespace tiernet
