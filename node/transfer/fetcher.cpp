#include "node/transfer/fetcher.hpp"

#include <array>
#include <random>
#include <stdexcept>
#include <utility>

#include "common/units.hpp"
#include "node/wire/foreign.hpp"
#include "node/wire/name.hpp"

namespace tiernet {
namespace {

/// Bounds the segments that wait in memory for an earlier one.
constexpr std::uint64_t kMostSegmentsAhead = 2048;

constexpr const char* kUnpublished = "nothing is published under this name, or no path leads to it";

Time fetch_clock() { return std::chrono::steady_clock::now().time_since_epoch(); }

bool is_no_route(wire::PacketKind kind, const wire::Packet& packet) {
  return kind == wire::PacketKind::nack && packet.nack.reason == NackReason::no_route;
}

}  // namespace

Fetcher::Fetcher(Descriptor socket, Options options)
    : socket_(std::move(socket)),
      options_(std::move(options)),
      nonces_(std::random_device()()),
      // An Interest lives as long as our patience, and its Data must come well before it expires.
      congestion_(options_.patience / 4),
      last_progress_(fetch_clock()) {}

void Fetcher::express(Bytes name, bool to_discover) {
  const Interest interest{.nonce = static_cast<std::uint32_t>(nonces_.next()),
                          .lifetime = from_seconds(to_seconds(options_.patience) * options_.speed),
                          .must_be_fresh = to_discover,
                          .can_be_prefix = to_discover,
                          .name = name};
  std::array<std::uint8_t, wire::kMaxPacketSize> buffer;
  socket_.send(wire::encode(interest, buffer));
}

void Fetcher::wait(Duration at_most, const ApplicationSocket::Handler& handle) {
  constexpr Duration kLongestWait = std::chrono::milliseconds(100);
  socket_.exchange(std::clamp(at_most, Duration::zero(), kLongestWait), handle);
  if (options_.cancelled()) throw std::runtime_error("cancelled");
  if (fetch_clock() - last_progress_ <= options_.patience) return;
  if (refused_) throw std::runtime_error(kUnpublished);
  throw std::runtime_error("nothing has arrived for " + format_duration(options_.patience));
}

const Publication& Fetcher::discover(const Name& name) {
  using namespace std::chrono_literals;
  std::optional<Publication> found;
  const auto handle = [&](wire::PacketKind kind, const wire::Packet& packet) {
    refused_ = is_no_route(kind, packet);
    // After a fault the routes take a moment to follow.
    if (refused_ && fetch_clock() - last_progress_ > 500ms) throw std::runtime_error(kUnpublished);
    if (kind != wire::PacketKind::data || !wire::digest_is_right(packet.data.wire)) return;
    found = Publication::decode(packet.content);
    if (!found) throw std::runtime_error("it was not published by `tiernet put`");
    last_progress_ = fetch_clock();
  };
  Duration pause = 250ms;
  for (Time next{}; !found; wait(next - fetch_clock(), handle)) {
    if (fetch_clock() < next) continue;
    express(metadata_name(name), true);
    next = fetch_clock() + std::exchange(pause, std::min<Duration>(2 * pause, 1s));
  }
  return publication_ = *found;
}

std::uint64_t Fetcher::fetch(const std::function<void(Bytes)>& deliver) {
  const auto handle = [&](wire::PacketKind kind, const wire::Packet& packet) {
    refused_ = is_no_route(kind, packet);  // A fault may pass, so it counts as a loss.
    if (kind == wire::PacketKind::data) on_segment(packet);
  };
  const std::uint64_t count = publication_.segments();
  for (std::uint64_t next = 0, delivered = 0; delivered < count;) {
    const std::uint64_t end = std::min(count, delivered + kMostSegmentsAhead);
    while (next < end && asked_.size() < congestion_.window()) ask(next++, false);
    wait(ask_again_for_lost(), handle);
    while (const auto segment = arrived_.extract(delivered)) {
      deliver(segment.mapped());
      ++delivered;
      last_progress_ = fetch_clock();
    }
  }
  return retransmissions_;
}

void Fetcher::ask(std::uint64_t segment, bool again) {
  express(with_number(publication_.versioned_name, wire::tlv::segment, segment), false);
  asked_[segment] = {fetch_clock(), again, congestion_.on_send()};
  retransmissions_ += again ? 1 : 0;
}

Duration Fetcher::ask_again_for_lost() {
  const Time now = fetch_clock();
  const auto ask_again = [&](std::uint64_t segment, std::uint64_t sequence) {
    congestion_.on_loss(sequence, now);
    ask(segment, true);
  };
  Time next = kNever;
  const auto* oldest = &*asked_.begin();
  std::size_t room = congestion_.window();
  for (const auto& each : asked_) {
    const Asked& asked = each.second;
    if (now >= congestion_.overtaken_at(asked.sent)) ask_again(each.first, asked.sequence);
    next = std::min(next, congestion_.overtaken_at(asked.sent));
    if (asked.sent < oldest->second.sent) oldest = &each;
    // After a cut, those beyond the window wait for their turn.
    if (--room == 0) break;
  }
  if (now >= congestion_.silent_at(oldest->second.sent)) {
    // One is enough to learn whether the others are lost.
    congestion_.on_silence(now);
    ask_again(oldest->first, oldest->second.sequence);
    return {};
  }
  return std::min(next, congestion_.silent_at(oldest->second.sent)) - now;
}

void Fetcher::on_segment(const wire::Packet& packet) {
  const Data& data = packet.data;
  const auto asked = asked_.find(data.chunk);
  if (asked == asked_.end()) return;
  const Name name = with_number(publication_.versioned_name, wire::tlv::segment, data.chunk);
  if (!wire::answers(data.wire, name, false) || !wire::digest_is_right(data.wire) ||
      packet.content.size() != publication_.size_of(data.chunk)) {
    return;
  }
  last_progress_ = fetch_clock();
  congestion_.on_answer(asked->second.sent, asked->second.again, last_progress_);
  asked_.erase(asked);
  arrived_[data.chunk].assign(packet.content.begin(), packet.content.end());
}

}  // namespace tiernet
