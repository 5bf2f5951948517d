#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "node/model/config.hpp"
#include "node/wire/codec.hpp"

namespace tiernet {

/// The routes by prefix: those that were configured, and before them the applications that have
/// registered, the latest first. It answers NFD's commands `rib/register` and `rib/unregister`.
class Registrar {
 public:
  static constexpr std::size_t kMostRegistrations = 4096;

  /// `on_change` gets a prefix's whole route.
  Registrar(const std::vector<PrefixRoute>& configured, std::function<void(PrefixRoute)> on_change);

  void configure(PrefixRoute route);
  /// False if there are too many.
  bool add(Bytes prefix, FaceId face);
  void remove(Bytes prefix, FaceId face);
  void remove_face(FaceId face);

  /// Whether the name is under /localhost/nfd.
  static bool is_command(Bytes name);
  /// Carries out a command, and gives the Data that answers it.
  Bytes execute(Bytes name, FaceId face, wire::PacketBuffer buffer);

 private:
  using Prefix = std::vector<std::uint8_t>;
  struct Entry {
    Route configured;
    std::vector<FaceId> applications;
  };

  void announce(const Prefix& prefix);

  std::function<void(PrefixRoute)> on_change_;
  std::map<Prefix, Entry> entries_;
  std::size_t registrations_ = 0;
};

}  // namespace tiernet
