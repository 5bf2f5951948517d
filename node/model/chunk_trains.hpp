#pragma once

#include <algorithm>
#include <cstdint>

#include "node/model/config.hpp"

namespace tiernet {

struct TrainSettings {
  /// How many chunks always travel together in this network. 1 where they may be parted.
  std::uint32_t length = 1;
  /// Whether one packet stands for them all. It makes no difference to any result.
  bool as_one_packet = false;
};

/// How an object is cut into packets. A real packet has one chunk. In virtual time, where nothing
/// has a rate, chunks that are asked for together stay together, so one packet can stand for a
/// whole train of them. Chunk numbers and windows then count trains, and the counters still count
/// chunks.
class ChunkTrains {
 public:
  explicit ChunkTrains(const CatalogConfig& catalog, const TrainSettings& settings = {})
      : catalog_(catalog),
        length_(settings.as_one_packet ? settings.length : 1),
        packets_in_train_(settings.length / length_),
        packet_size_(catalog.chunk_size * length_) {}

  [[nodiscard]] std::uint32_t chunks_in_packet() const { return length_; }
  [[nodiscard]] std::uint32_t packets_in_train() const { return packets_in_train_; }
  /// Whether no chunk can overtake the first of its request.
  [[nodiscard]] bool keep_order() const { return length_ > 1 || packets_in_train_ > 1; }

  [[nodiscard]] std::uint32_t packets_in(std::uint64_t size) const {
    return size <= packet_size_ ? 1 : static_cast<std::uint32_t>((size - 1) / packet_size_ + 1);
  }
  [[nodiscard]] std::uint32_t size_of(std::uint32_t packet, std::uint64_t object_size) const {
    return static_cast<std::uint32_t>(std::min(packet_size_, object_size - packet * packet_size_));
  }
  /// Always true unless a train is several packets.
  [[nodiscard]] bool ends_train(const Interest& interest) const {
    return packets_in_train_ == 1 || (interest.chunk + 1) % packets_in_train_ == 0 ||
           interest.chunk + 1 == packets_in(interest.object_size);
  }
  /// How many of an object's packets after the first end a train.
  [[nodiscard]] std::uint64_t later_trains(std::uint64_t packets) const {
    if (packets_in_train_ == 1 || packets == 1) return packets - 1;
    return (packets - 1) / packets_in_train_ + 1;
  }
  /// How many chunks `packets` stand for, if they have `bytes` in all.
  [[nodiscard]] std::uint32_t chunks_in(std::uint64_t bytes, std::uint32_t packets = 1) const {
    return length_ == 1 ? packets : catalog_.chunks_in(bytes);
  }
  [[nodiscard]] std::uint32_t chunks_asked_by(const Interest& interest) const {
    return length_ == 1 ? 1 : catalog_.chunks_in(size_of(interest.chunk, interest.object_size));
  }

 private:
  const CatalogConfig& catalog_;
  std::uint32_t length_;  ///< Of a packet, in chunks.
  std::uint32_t packets_in_train_;
  std::uint64_t packet_size_;
};

}  // namespace tiernet
