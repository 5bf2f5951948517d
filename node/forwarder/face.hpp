#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "node/model/packets.hpp"

namespace tiernet {

/// Where the forwarder sends packets. One object may serve many faces of its kind, so it is told
/// which is meant. No call may lead back into the forwarder.
class Face {
 public:
  virtual ~Face() = default;

  virtual void send(FaceId face, const Interest& interest) = 0;
  virtual void send(FaceId face, const Data& data, Purpose purpose) = 0;
  virtual void send(FaceId face, const Nack& nack) = 0;
};

/// The face at the end of a route. It answers at once, so its Interests need no PIT entry.
class ProducerFace {
 public:
  virtual ~ProducerFace() = default;

  /// False if it has no such chunk.
  virtual bool answer(const Interest& interest, Data& reply) = 0;
};

enum class FaceKind : std::uint8_t {
  link,
  application,  ///< Nothing shapes or counts what goes to it, and policies never see it.
  consumer,
};

/// A router's faces, by the FaceId that policies and drivers know them by.
class FaceTable {
 public:
  struct Faces {
    Face& links;
    Face& applications;
    Face& consumer;
    ProducerFace& origin;
  };

  /// The links come first. The driver numbers applications after them, as they come.
  FaceTable(std::size_t links, const Faces& faces)
      : faces_(faces), links_(static_cast<FaceId>(links)), reachable_(links, true) {}

  [[nodiscard]] FaceKind kind(FaceId face) const {
    if (face < links_) return FaceKind::link;
    return face == kLocalFace ? FaceKind::consumer : FaceKind::application;
  }
  [[nodiscard]] bool is_link(FaceId face) const { return kind(face) == FaceKind::link; }
  [[nodiscard]] bool is_application(FaceId face) const {
    return kind(face) == FaceKind::application;
  }

  template <class... Packet>
  void send(FaceId face, const Packet&... packet) const {
    (is_link(face)          ? faces_.links
     : is_application(face) ? faces_.applications
                            : faces_.consumer)
        .send(face, packet...);
  }
  [[nodiscard]] ProducerFace& origin() const { return faces_.origin; }

  /// What routing believes of a link, which lags behind the truth.
  [[nodiscard]] bool reachable(FaceId face) const {
    return all_reachable_ || !is_link(face) || reachable_[face];
  }
  void set_reachable(FaceId link, bool reachable) {
    reachable_.at(link) = reachable;
    all_reachable_ = std::find(reachable_.begin(), reachable_.end(), false) == reachable_.end();
  }

 private:
  Faces faces_;
  FaceId links_;
  bool all_reachable_ = true;
  std::vector<bool> reachable_;
};

}  // namespace tiernet
