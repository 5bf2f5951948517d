// Other producers' names, for which a key only finds candidates and the bytes decide.
#include "node/forwarder/forwarder.hpp"
#include "node/wire/foreign.hpp"
#include "node/wire/tlv.hpp"

namespace tiernet {

ObjectKey Forwarder::object_under(const Interest& interest) {
  const Time fresh_at = interest.must_be_fresh ? node_.now : Time::min();
  return names_.first_under(interest.name, fresh_at).value_or(interest.object);
}

void Forwarder::learn_name(Bytes name, ObjectKey object) {
  if (store_.find_readable(object)) names_.add(name, object);
}

bool Forwarder::copy_answers(const Interest& interest, ObjectKey object, Bytes copy) {
  if (!has_foreign_name(interest)) return true;
  if (!wire::answers(copy, interest.name, interest.can_be_prefix)) return false;
  // What a kept tier had at the start is known by its key alone, unless the driver named it.
  names_.add(wire::name_of_data(copy), object);
  return true;
}

void Forwarder::on_foreign_data(FaceId face, Data& data) {
  const Bytes name = wire::name_of_data(data.wire);
  Pit::Entries answered;
  const auto collect = [&](ObjectKey object) {
    pit_.collect(object, answered, [&](const PendingInterest& entry) {
      return may_answer(face, entry) && wire::answers(data.wire, entry.name, entry.can_be_prefix);
    });
  };
  collect(data.object);
  wire::Reader reader(name);
  std::size_t length = 0;
  for (wire::Element component; reader.read(component) && !reader.finished();) {
    length += component.whole.size();
    collect(wire::packet_key(name.first(length)));
  }
  if (answered.empty() && !admits_unsolicited(face)) {
    ++node_.report.drops.unsolicited;
    return;
  }
  // A producer may give a name new bytes, and the old ones must not become fresh again.
  if (const auto held = store_.find(data.object)) store_.drop(*held);
  consider_keeping(face, data, answered.empty() ? nullptr : answered.front());
  if (store_.find(data.object)) names_.add(name, data.object);
  for (Pit::Entry* entry : answered) satisfy(*entry, data);
}

}  // namespace tiernet
