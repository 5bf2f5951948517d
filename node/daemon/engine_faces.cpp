// What the Engine does for other NDN software: slices, foreign names, scope and registration.
#include <array>

#include "node/daemon/engine.hpp"
#include "node/model/bytes.hpp"
#include "node/wire/foreign.hpp"

namespace tiernet {

void Engine::on_slice(FaceId face, Bytes datagram) {
  const Time real_time = WallClock::now().time_since_epoch();
  if (const auto whole = reassembler_.add(real_time, face, datagram)) on_datagram(face, *whole);
}

bool Engine::screen(FaceId face, Interest& interest) {
  if (face >= links_) interest.fields.clear();
  if (in_catalog(interest.object)) return true;
  // Other software may use our headers' numbers for something else.
  interest.operation = Operation::read;
  interest.ttl = {};
  wire::key_by_packet(interest);
  if (!wire::is_localhost(interest.name)) return true;
  const bool is_command = Registrar::is_command(interest.name);
  if (!(is_command ? faces_.may_register(face) : faces_.is_local(face))) {
    ++router_.drops().no_route;
    return false;
  }
  if (!is_command) return true;
  std::array<std::uint8_t, wire::kMaxPacketSize> buffer;
  const Bytes reply = registrar_.execute(interest.name, face, buffer);
  send(face, Data{.object = interest.object, .token = interest.token, .wire = reply}, now_);
  return false;
}

bool Engine::screen(FaceId face, Data& data) {
  if (face >= links_) data.fields.clear();
  if (in_catalog(data.object)) return true;
  data.expiry = kNever;
  wire::key_by_packet(data);
  if (!wire::is_localhost(wire::name_of_data(data.wire)) || faces_.is_local(face)) return true;
  ++router_.drops().unsolicited;
  return false;
}

bool Engine::screen(FaceId face, Nack& nack) {
  if (face >= links_) nack.interest.fields.clear();
  if (!in_catalog(nack.interest.object)) wire::key_by_packet(nack.interest);
  return true;
}

bool Engine::is_out_of_scope(FaceId face, const Interest& interest) const {
  return !in_catalog(interest.object) && wire::is_localhost(interest.name) &&
         !faces_.is_local(face);
}

void Engine::divert(FaceId face, Bytes datagram) {
  if (faces_.carries(face)) return faces_.send(face, datagram);
  // The slices go where the datagram is now.
  std::array<std::uint8_t, wire::kMaxPacketSize> copy;
  copy_bytes(datagram, copy);
  wire::fragment(Bytes(copy).first(datagram.size()), mtus_[face], next_slice_, [&](Bytes slice) {
    copy_bytes(slice, transport_.buffer());
    transport_.commit(face, slice.size());
  });
}

}  // namespace tiernet
