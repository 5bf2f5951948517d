#include "node/daemon/faces/registrar.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "node/wire/foreign.hpp"
#include "node/wire/name.hpp"

namespace tiernet {
namespace {

namespace nfd {

enum Type : std::uint32_t {
  control_response = 101,
  status_code = 102,
  status_text = 103,
  control_parameters = 104,
  face_id = 105,
  cost = 106,
  flags = 108,
  origin = 111,
};

struct Parameters {
  std::optional<Bytes> name;
  std::uint64_t face_id = 0;
  std::uint64_t origin = 0;
  std::uint64_t cost = 0;
  std::uint64_t flags = 1;
};

struct Status {
  std::uint64_t code = 200;
  std::string_view text = "OK";
};

/// From the first of `components`. Without a name if they are malformed.
Parameters read_parameters(Bytes components) {
  wire::Element component;
  wire::Element whole;
  if (!wire::Reader(components).read(component) || !wire::read_only(component.value, whole) ||
      whole.type != control_parameters) {
    return {};
  }
  Parameters parameters;
  wire::Reader reader(whole.value);
  for (wire::Element field; reader.read(field);) {
    const std::uint64_t number = wire::read_integer(field.value).value_or(0);
    if (field.type == wire::tlv::name && wire::key_of(field.value)) parameters.name = field.value;
    if (field.type == face_id) parameters.face_id = number;
    if (field.type == origin) parameters.origin = number;
    if (field.type == cost) parameters.cost = number;
    if (field.type == flags) parameters.flags = number;
  }
  return reader.finished() ? parameters : Parameters{};
}

Bytes write_response(const Status& status, const Parameters& parameters, wire::Writer writer) {
  writer.nested(control_response, [&] {
    writer.integer(status_code, status.code);
    writer.element(status_text,
                   {reinterpret_cast<const std::uint8_t*>(status.text.data()), status.text.size()});
    writer.nested(control_parameters, [&] {
      writer.element(wire::tlv::name, parameters.name.value_or(Bytes{}));
      writer.integer(face_id, parameters.face_id);
      writer.integer(origin, parameters.origin);
      writer.integer(cost, parameters.cost);
      writer.integer(flags, parameters.flags);
    });
  });
  return writer.written();
}

}  // namespace nfd
}  // namespace

Registrar::Registrar(const std::vector<PrefixRoute>& configured,
                     std::function<void(PrefixRoute)> on_change)
    : on_change_(std::move(on_change)) {
  for (const PrefixRoute& route : configured) entries_[route.prefix].configured = route.route;
}

void Registrar::configure(PrefixRoute route) {
  entries_[route.prefix].configured = std::move(route.route);
  announce(route.prefix);
}

bool Registrar::add(Bytes prefix, FaceId face) {
  remove(prefix, face);
  if (registrations_ == kMostRegistrations) return false;
  const Prefix key(prefix.begin(), prefix.end());
  auto& applications = entries_[key].applications;
  applications.insert(applications.begin(), face);
  ++registrations_;
  announce(key);
  return true;
}

void Registrar::remove(Bytes prefix, FaceId face) {
  const Prefix key(prefix.begin(), prefix.end());
  const auto found = entries_.find(key);
  if (found == entries_.end() || std::erase(found->second.applications, face) == 0) return;
  --registrations_;
  announce(key);
}

void Registrar::remove_face(FaceId face) {
  for (auto next = entries_.begin(); next != entries_.end();) remove((next++)->first, face);
}

void Registrar::announce(const Prefix& prefix) {
  const Entry& entry = entries_.at(prefix);
  Route route = entry.configured;
  route.next_hops.insert(route.next_hops.begin(), entry.applications.begin(),
                         entry.applications.end());
  if (route.next_hops.empty()) entries_.erase(prefix);
  on_change_({prefix, std::move(route)});
}

bool Registrar::is_command(Bytes name) {
  static const Prefix management = wire::parse_name("/localhost/nfd");
  return wire::has_prefix(name, management);
}

Bytes Registrar::execute(Bytes name, FaceId face, wire::PacketBuffer buffer) {
  static const Prefix to_add = wire::parse_name("/localhost/nfd/rib/register");
  static const Prefix to_remove = wire::parse_name("/localhost/nfd/rib/unregister");
  const bool adds = wire::has_prefix(name, to_add);
  const bool known = adds || wire::has_prefix(name, to_remove);
  nfd::Parameters parameters;
  if (known) parameters = nfd::read_parameters(name.subspan((adds ? to_add : to_remove).size()));

  const std::uint64_t own_id = std::uint64_t{face} + 1;  // To NFD, 0 means the sender.
  nfd::Status status;
  if (!known) {
    status = {501, "only rib/register and rib/unregister are supported"};
  } else if (!parameters.name) {
    status = {400, "malformed parameters"};
  } else if (parameters.face_id != 0 && parameters.face_id != own_id) {
    status = {403, "an application may register only its own face"};
  } else if (!adds) {
    remove(*parameters.name, face);
  } else if (!add(*parameters.name, face)) {
    status = {503, "too many registrations"};
  }
  parameters.face_id = own_id;
  std::array<std::uint8_t, wire::kMaxPacketSize> content;
  return wire::make_data({name, nfd::write_response(status, parameters, wire::Writer(content))},
                         buffer);
}

}  // namespace tiernet
