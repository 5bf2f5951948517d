#include "tests/fuzz/targets/router_witness.hpp"

#include <algorithm>
#include <array>

#include "node/wire/foreign.hpp"
#include "tests/fuzz/targets/router_setup.hpp"
#include "tests/fuzz/targets/target.hpp"

namespace tiernet::fuzz {
namespace {

template <class T>
void keep_latest(std::deque<T>& latest, T item) {
  constexpr std::size_t kMostKept = 16;
  latest.push_front(std::move(item));
  if (latest.size() > kMostKept) latest.pop_back();
}

}  // namespace

void RouterWitness::note(FaceId face, const Interest& interest) {
  asked_[face].emplace(text_of(interest.name), interest.can_be_prefix);
  busy_until = std::max(busy_until, now + interest.lifetime);
}

void RouterWitness::note(const Data& data) { genuine_.emplace(text_of(data.wire)); }

Bytes RouterWitness::make(const Data& data) {
  return bytes_of(*genuine_.emplace(text_of(content_.make(data))).first);
}

void RouterWitness::observe(FaceId face, const Fields& fields, Time due) {
  expect(face < kLinks || asked_.contains(face) || face == kLinks, "packets go to known faces");
  expect(due >= now, "no packet is due in the past");
  busy_until = std::max(busy_until, due);
  for (const Fields::Entry& field : fields.entries()) {
    if (std::ranges::count(tags, field.tag) == 0) tags.push_back(field.tag);
  }
}

void RouterWitness::send(FaceId face, const Interest& interest, Time due) {
  observe(face, interest.fields, due);
  expect(interest.hop_limit != 0 || face >= kLinks, "a spent Interest crosses no link");
  busy_until = std::max(busy_until, now + interest.lifetime);
  std::array<std::uint8_t, wire::kMaxPacketSize> space;
  keep_latest(interests, {face, std::string(text_of(wire::encode(interest, space)))});
}

void RouterWitness::send(FaceId face, const Data& data, Time due) {
  observe(face, data.fields, due);
  ++data_sent;
  expect(genuine_.contains(text_of(data.wire)), "Data leaves byte for byte as it came");
  const auto answers = [&](const auto& asked) {
    return wire::answers(data.wire, bytes_of(asked.first), asked.second);
  };
  expect((expects_pushes && data.token.empty()) || std::ranges::any_of(asked_[face], answers),
         "Data goes only where its name was asked for");
}

void RouterWitness::send(FaceId face, const Nack& nack, Time due) {
  observe(face, nack.interest.fields, due);
  expect(asked_.contains(face), "a Nack goes where an Interest came from");
}

void RouterWitness::send(FaceId face, Message message) {
  expect(face < kLinks, "messages go to neighbours");
  keep_latest(messages, std::move(message));
}

}  // namespace tiernet::fuzz
