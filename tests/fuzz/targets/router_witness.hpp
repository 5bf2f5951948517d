#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "node/model/ports.hpp"
#include "node/wire/content.hpp"

namespace tiernet::fuzz {

/// Stands where a router's neighbours and its origin's content do, and checks all that it sends.
class RouterWitness final : public Network, public Content {
 public:
  struct Sent {
    FaceId face = 0;
    std::string datagram;
  };

  /// Each must be told before the router is.
  void note(FaceId face, const Interest& interest);
  void note(const Data& data);

  void send(FaceId face, const Interest& interest, Time due) override;
  void send(FaceId face, const Data& data, Time due) override;
  void send(FaceId face, const Nack& nack, Time due) override;
  void send(FaceId face, Message message) override;
  Bytes make(const Data& data) override;
  bool verify(const Data& data) override { return content_.verify(data); }

  Time now{};
  /// When the last Interest expires, or the last packet arrives.
  Time busy_until{};
  bool expects_pushes = false;
  std::uint64_t data_sent = 0;
  /// The latest of each, to be answered or sent back.
  std::deque<Sent> interests;
  std::deque<Message> messages;
  /// Of the fields that the router's policies have used.
  std::vector<std::uint32_t> tags{0};

 private:
  void observe(FaceId face, const Fields& fields, Time due);

  wire::CatalogContent content_;
  std::set<std::string, std::less<>> genuine_;
  /// Names, and whether each may be a prefix.
  std::map<FaceId, std::set<std::pair<std::string, bool>>> asked_;
};

}  // namespace tiernet::fuzz
