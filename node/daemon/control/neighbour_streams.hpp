#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "node/control/rpc.hpp"
#include "node/model/packets.hpp"

namespace tiernet {

/// Carries policies' messages: one gRPC stream to each neighbour, reopened if it breaks. A thread
/// of its own does all the I/O, so no call here waits for the network.
class NeighbourStreams {
 public:
  struct Neighbour {
    std::string name;
    Address control;
  };

  /// Adds its service to the server being built. `on_arrival` is called from the streams' thread
  /// when there is something to deliver().
  NeighbourStreams(grpc::ServerBuilder& builder, Credentials credentials,
                   std::function<void()> on_arrival);
  ~NeighbourStreams();

  /// Once the server is built.
  void start();
  /// Once the server has shut down, and before it is destroyed.
  void stop();
  /// Face i is neighbours[i]. Called once.
  void connect(const std::string& own_name, const std::vector<Neighbour>& neighbours);
  [[nodiscard]] bool all_connected() const;
  [[nodiscard]] std::uint64_t reconnects() const;

  /// Queues a message for the next flush(). False if that neighbour's queue is full.
  bool send(FaceId face, Message message);
  void flush();
  /// What has come from one neighbour, in order.
  std::vector<Message> deliver(FaceId face);

 private:
  class Exchange;
  std::unique_ptr<Exchange> exchange_;
};

}  // namespace tiernet
