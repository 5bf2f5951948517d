#include "node/traffic/chunk_pipeline.hpp"

#include <algorithm>
#include <cmath>

namespace tiernet {
namespace {

/// The least that a chunk must be overdue to count as late, as in Linux's TCP.
constexpr Duration kLeastMargin = std::chrono::milliseconds(200);
/// A chunk that may be late outlives three probes that back off: 1 + 2 + 4 + 8 time-outs.
constexpr int kTimeoutsInLifetime = 16;

}  // namespace

void ChunkPipeline::start(const ClassConfig& rules, AdaptiveTimeout& timeout, std::uint32_t chunks,
                          std::uint32_t window, Time now) {
  rules_ = &rules;
  timeout_ = &timeout;
  const double most = window;
  window_ = CongestionWindow({.initial = rules.congestion == CongestionControl::none ? most : 1,
                              .most = most,
                              .cubic = rules.congestion == CongestionControl::cubic});
  trips_ = {};
  follows_trips_ = rules.congestion != CongestionControl::none;
  chunks_.assign(chunks, {});
  missing_ = chunks;
  next_chunk_ = in_flight_ = retransmitted_ = 0;
  next_sequence_ = highest_answered_ = 0;
  failed_ = false;
  if (!lost_.empty()) lost_ = {};
  if (!late_.empty()) late_ = {};
  last_answer_ = now;
  believed_at_ = kNever;
}

std::optional<std::uint32_t> ChunkPipeline::take_next() {
  while (!lost_.empty() && !awaits(lost_.top())) lost_.pop();
  const bool has_room = in_flight_ < window_.size();
  std::uint32_t chunk = next_chunk_;
  // Late chunks may fill a window that has shrunk, so one retransmission can always go.
  if (!lost_.empty() && (has_room || retransmitted_ == 0)) {
    chunk = lost_.top();
    lost_.pop();
    ++retransmitted_;
  } else if (has_room && chunk < chunks_.size()) {
    ++next_chunk_;
  } else {
    return std::nullopt;
  }
  chunks_[chunk].state = State::taken;
  ++in_flight_;
  return chunk;
}

ChunkPipeline::Attempt ChunkPipeline::on_send(std::uint32_t chunk, Time now) {
  Chunk& known = chunks_[chunk];
  const bool after_silence = known.timed_out && last_answer_ <= known.sent;
  known.silence = after_silence ? now - known.sent : Duration::zero();
  known.state = State::sent;
  known.sent = now;
  known.sequence = next_sequence_++;
  const std::uint32_t attempt = ++known.attempts;
  if (!rules_->adapts_timeout) return {attempt, rules_->timeout, rules_->timeout};

  Duration timeout = timeout_->get();
  if (after_silence) {
    const double doubled =
        std::ldexp(to_seconds(timeout), static_cast<int>(std::min(attempt - 1, 8U)));
    timeout = std::max(timeout, std::min(from_seconds(doubled), AdaptiveTimeout::kLongestBackoff));
  }
  if (!may_be_late(chunk)) return {attempt, timeout, timeout};
  const Duration lifetime = from_seconds(kTimeoutsInLifetime * to_seconds(timeout));
  if (follows_trips_ && trips_.smoothed() > Duration::zero()) {
    timeout = std::min(timeout, trips_.timeout(kLeastMargin));
  }
  return {attempt, lifetime, timeout};
}

void ChunkPipeline::on_answer(std::uint32_t chunk, bool congestion_mark, Time now) {
  Chunk& known = chunks_[chunk];
  if (known.state != State::waiting) {
    --in_flight_;
    if (known.was_lost) --retransmitted_;
  }
  known.state = State::received;
  --missing_;
  last_answer_ = now;
  if (rules_->adapts_timeout) measure(known, now);
  if (congestion_mark && rules_->congestion != CongestionControl::none) {
    window_.on_congestion(now, known.sequence, next_sequence_);
  } else {
    window_.on_answer(now, now - known.sent);
  }
}

void ChunkPipeline::measure(const Chunk& answered, Time now) {
  const Duration trip = now - answered.sent;
  if (answered.attempts > 1 && answered.timed_out) {
    timeout_->on_answer_after_silence(answered.silence);
    perhaps_answered_ = answered.sequence;
    believed_at_ = now + trip + kLeastMargin;
    return;
  }
  timeout_->on_answer(trip);
  if (missing_ > 0) trips_.add(trip);
  highest_answered_ = std::max(highest_answered_, answered.sequence);
  believed_at_ = kNever;
}

void ChunkPipeline::on_timeout(std::uint32_t chunk, Time now) {
  Chunk& known = chunks_[chunk];
  known.timed_out = follows_trips_ = true;
  if (rules_->adapts_window) window_.on_congestion(now, known.sequence, next_sequence_);
  if (!may_be_late(chunk)) return lose(chunk);
  known.state = State::late;
  late_.emplace(known.sequence, chunk);
}

void ChunkPipeline::on_refusal(std::uint32_t chunk, Time now) {
  last_answer_ = now;
  if (rules_->congestion != CongestionControl::none) {
    window_.on_congestion(now, chunks_[chunk].sequence, next_sequence_);
  }
  lose(chunk);
}

void ChunkPipeline::lose(std::uint32_t chunk) {
  Chunk& known = chunks_[chunk];
  if (known.attempts > rules_->retries) failed_ = true;
  known.state = State::waiting;
  --in_flight_;
  if (std::exchange(known.was_lost, true)) --retransmitted_;
  lost_.push(chunk);
}

Time ChunkPipeline::find_losses(Time now) {
  if (now >= believed_at_) {
    highest_answered_ = std::max(highest_answered_, perhaps_answered_);
    believed_at_ = kNever;
  }
  for (; !late_.empty(); late_.pop()) {
    const auto [sequence, chunk] = late_.top();
    if (chunks_[chunk].state != State::late) continue;
    const bool is_probing = retransmitted_ > 0 || !lost_.empty();
    const Time probe_at = is_probing ? kNever : last_answer_ + timeout_->get();
    if (sequence >= highest_answered_ && now < probe_at) return std::min(probe_at, believed_at_);
    lose(chunk);
  }
  return kNever;
}

}  // namespace tiernet
