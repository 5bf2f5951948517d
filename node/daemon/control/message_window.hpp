#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "node/model/packets.hpp"

namespace tiernet {

namespace proto {
class Frame;
}

/// One end of the exchange of messages with a neighbour. It keeps each message until the other end
/// has delivered it, so that a broken stream neither loses nor doubles any. It does no I/O.
class MessageWindow {
 public:
  static constexpr std::size_t kDefaultLimit = 64 << 20;

  /// `limit` bounds the bytes kept, and so also those that wait at the other end.
  explicit MessageWindow(std::size_t limit = kDefaultLimit) : limit_(limit) {}

  /// False if the message had to be dropped.
  bool send(Message message);
  /// The messages that have arrived, in order.
  std::vector<Message> deliver();

  /// A new stream begins: whatever the last one carried may have been lost.
  void restart();
  [[nodiscard]] bool has_frame() const;
  void fill(proto::Frame& frame);
  void accept(const proto::Frame& frame);

 private:
  static std::uint64_t draw_identity();
  /// The other end is a new process, which gets what the old one did not acknowledge.
  void renumber();

  std::size_t limit_;
  std::uint64_t identity_ = draw_identity();
  std::uint64_t peer_identity_ = 0;

  std::deque<Message> kept_;
  std::size_t kept_bytes_ = 0;
  std::uint64_t first_kept_ = 0;  ///< The number of kept_.front().
  std::uint64_t next_to_send_ = 0;
  bool owes_greeting_ = false;

  std::vector<Message> arrived_;
  std::uint64_t delivered_ = 0;
  std::size_t unacknowledged_bytes_ = 0;
};

}  // namespace tiernet
