#pragma once

#include <cstdint>
#include <ctime>
#include <string>

#include "node/model/ports.hpp"

namespace tiernet::bench {

/// Writes requests of Zipf popularity in libCacheSim's oracleGeneral format. With a mean size of 1,
/// that is every object's size.
void write_trace(const std::string& file, std::uint32_t objects, std::uint64_t requests,
                 double mean_size);
/// Plays such a trace through a store and its policy, and prints the time and the misses.
void replay(const std::string& file, const std::string& policy, std::uint64_t capacity);
/// Prints the time of one VIP slot at a router whose requests are for `active` of `objects`.
void time_vip_slot(std::uint32_t objects, std::uint32_t active, std::uint64_t slots);

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

class NoNetwork final : public Network {
 public:
  void send(FaceId /*face*/, const Interest& /*interest*/, Time /*due*/) override {}
  void send(FaceId /*face*/, const Data& /*data*/, Time /*due*/) override {}
  void send(FaceId /*face*/, const Nack& /*nack*/, Time /*due*/) override {}
  void send(FaceId /*face*/, Message /*message*/) override {}
};

}  // namespace tiernet::bench
