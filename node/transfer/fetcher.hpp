#pragma once

#include <functional>
#include <map>
#include <optional>

#include "common/random.hpp"
#include "node/transfer/application_socket.hpp"
#include "node/transfer/congestion.hpp"
#include "node/transfer/publication.hpp"

namespace tiernet {

/// The consumer of one published file. Its calls block, and throw if the file cannot be had.
class Fetcher {
 public:
  struct Options {
    Duration patience;  ///< How long nothing may arrive.
    double speed = 1;   ///< Of the routers' clocks, by which lifetimes are read.
    std::function<bool()> cancelled;
  };

  Fetcher(Descriptor socket, Options options);

  /// Finds the latest version.
  const Publication& discover(const Name& name);
  /// Hands over the content, in order. Gives the number of retransmissions.
  std::uint64_t fetch(const std::function<void(Bytes)>& deliver);

 private:
  struct Asked {
    Time sent{};
    bool again = false;
    std::uint64_t sequence = 0;
  };

  void express(Bytes name, bool to_discover);
  void wait(Duration at_most, const ApplicationSocket::Handler& handle);
  void ask(std::uint64_t segment, bool again);
  /// Gives how long it is until the next may be lost.
  Duration ask_again_for_lost();
  void on_segment(const wire::Packet& packet);

  ApplicationSocket socket_;
  Options options_;
  Random nonces_;
  Congestion congestion_;
  Time last_progress_;
  bool refused_ = false;  ///< The last packet to arrive said that there is no route.
  Publication publication_;
  std::map<std::uint64_t, Asked> asked_;
  std::map<std::uint64_t, std::vector<std::uint8_t>> arrived_;
  std::uint64_t retransmissions_ = 0;
};

}  // namespace tiernet
