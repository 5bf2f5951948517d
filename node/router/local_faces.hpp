#pragma once

#include "node/emulation/stream_port.hpp"
#include "node/forwarder/face.hpp"
#include "node/model/core_state.hpp"
#include "node/traffic/consumer.hpp"
#include "node/traffic/origin.hpp"

// The faces that cross no link.

namespace tiernet {

/// Other programs, which the driver connects. Their packets leave at once.
class ApplicationFaces final : public Face {
 public:
  ApplicationFaces(const CoreState& node, Network& network) : node_(node), network_(network) {}

  void send(FaceId face, const Interest& interest) override {
    network_.send(face, interest, node_.now);
  }
  void send(FaceId face, const Data& data, Purpose /*purpose*/) override {
    network_.send(face, data, node_.now);
  }
  void send(FaceId face, const Nack& nack) override { network_.send(face, nack, node_.now); }

 private:
  const CoreState& node_;
  Network& network_;
};

class ConsumerFace final : public Face {
 public:
  /// `streams` is null unless the run has `detail: objects`.
  ConsumerFace(Consumer& consumer, StreamPort* streams) : consumer_(consumer), streams_(streams) {}

  /// No route leads to a consumer.
  void send(FaceId /*face*/, const Interest& /*interest*/) override {}
  void send(FaceId /*face*/, const Data& data, Purpose purpose) override {
    if (consumer_.is_alone()) {
      consumer_.end_alone(data);
    } else if (streams_ == nullptr || data.chunk_count == 1) {
      consumer_.receive(data);
    } else if (const auto window = consumer_.receive_first(data)) {
      streams_->fetch_rest(data, purpose, *window);
    }
  }
  void send(FaceId /*face*/, const Nack& nack) override { consumer_.receive_nack(nack.interest); }

 private:
  Consumer& consumer_;
  StreamPort* streams_;
};

class OriginFace final : public ProducerFace {
 public:
  OriginFace(const CoreState& node, const Origin& origin) : node_(node), origin_(origin) {}

  bool answer(const Interest& interest, Data& reply) override {
    return origin_.answer(interest, node_.now, reply);
  }

 private:
  const CoreState& node_;
  const Origin& origin_;
};

}  // namespace tiernet
