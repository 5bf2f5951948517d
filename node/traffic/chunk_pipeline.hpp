#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "node/model/config.hpp"
#include "node/traffic/congestion_window.hpp"
#include "node/traffic/round_trip.hpp"

namespace tiernet {

/// Decides which chunk of one request to ask for, and when to ask again.
///
/// With a fixed time-out, a chunk is lost when its Interest expires. Otherwise that holds only for
/// the first chunk and for retransmissions. The other chunks queue behind each other, so on a slow
/// link they come late, and asking again would only lengthen the queue. Their Interests live long,
/// and one that times out is just *late*: it shrinks the window, and counts as lost once a later
/// Interest has been answered. If nothing at all comes, one late chunk is asked for as a probe.
class ChunkPipeline {
 public:
  struct Attempt {
    std::uint32_t number = 0;  ///< From 1.
    Duration lifetime{};
    Duration timeout{};
  };

  /// `rules` and `timeout` must outlive the request.
  void start(const ClassConfig& rules, AdaptiveTimeout& timeout, std::uint32_t chunks,
             std::uint32_t window, Time now);

  /// The next chunk to ask for, if the window has room for it.
  std::optional<std::uint32_t> take_next();
  Attempt on_send(std::uint32_t chunk, Time now);
  void on_answer(std::uint32_t chunk, bool congestion_mark, Time now);
  void on_timeout(std::uint32_t chunk, Time now);
  /// The chunk was refused or damaged, and has had its pause.
  void on_refusal(std::uint32_t chunk, Time now);
  /// Decides which late chunks are lost. Gives the time at which to do so again.
  Time review_late(Time now) { return late_.empty() ? kNever : find_losses(now); }

  [[nodiscard]] bool awaits(std::uint32_t chunk) const {
    return chunk < chunks_.size() && chunks_[chunk].state != State::received;
  }
  /// Whether this attempt is the latest, and has neither been answered nor given up.
  [[nodiscard]] bool is_pending(std::uint32_t chunk, std::uint32_t attempt) const {
    const Chunk& known = chunks_[chunk];
    return known.attempts == attempt && (known.state == State::sent || known.state == State::late);
  }
  [[nodiscard]] std::uint32_t attempts(std::uint32_t chunk) const {
    return chunks_[chunk].attempts;
  }
  /// Whether it has had a part of a train of that many chunks, and waits for more.
  [[nodiscard]] bool is_within_train(std::uint32_t length) const {
    // After a loss the rest may never come, and late chunks have no timer of their own.
    const bool is_unbroken = late_.empty() && lost_.empty();
    return length > 1 && in_flight_ > 0 && is_unbroken && (chunks_.size() - missing_) % length != 0;
  }
  [[nodiscard]] bool complete() const { return missing_ == 0; }
  /// A chunk is lost, and has no retries left.
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  enum class State : std::uint8_t { waiting, taken, sent, late, received };

  struct Chunk {
    Time sent{};
    Duration silence{};  ///< How long its previous Interest had waited, if nothing came meanwhile.
    std::uint64_t sequence = 0;  ///< Of its latest Interest, among those of the request.
    std::uint32_t attempts = 0;
    State state = State::waiting;
    bool was_lost = false;
    bool timed_out = false;
  };
  template <class T>
  using LeastFirst = std::priority_queue<T, std::vector<T>, std::greater<>>;

  [[nodiscard]] bool may_be_late(std::uint32_t chunk) const {
    return rules_->adapts_timeout && chunk > 0 && chunks_[chunk].attempts == 1;
  }
  void measure(const Chunk& answered, Time now);
  void lose(std::uint32_t chunk);
  Time find_losses(Time now);

  const ClassConfig* rules_ = nullptr;
  AdaptiveTimeout* timeout_ = nullptr;
  CongestionWindow window_;
  RoundTripEstimator trips_;
  /// Whether a chunk is late as soon as this request's own round trips say so. That holds under
  /// congestion control, and otherwise from the first time-out on.
  bool follows_trips_ = false;

  absl::InlinedVector<Chunk, 1> chunks_;
  std::uint32_t next_chunk_ = 0;
  std::uint32_t missing_ = 0;
  std::uint32_t in_flight_ = 0;
  std::uint64_t next_sequence_ = 0;
  bool failed_ = false;

  LeastFirst<std::uint32_t> lost_;
  std::uint32_t retransmitted_ = 0;                           ///< Those of `in_flight_`.
  LeastFirst<std::pair<std::uint64_t, std::uint32_t>> late_;  ///< Sequence and chunk.
  Time last_answer_{};
  std::uint64_t highest_answered_ = 0;
  /// A retransmission whose answer may have been to the first Interest. If nothing older has
  /// followed by `believed_at_`, it was not.
  std::uint64_t perhaps_answered_ = 0;
  Time believed_at_ = kNever;
};

}  // namespace tiernet
