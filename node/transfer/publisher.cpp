#include "node/transfer/publisher.hpp"

#include <algorithm>
#include <stdexcept>

#include "node/model/config.hpp"
#include "node/wire/foreign.hpp"
#include "node/wire/name.hpp"

namespace tiernet {
namespace {

// A version never changes, but which one is the latest does.
constexpr std::uint64_t kSegmentFreshnessMs = kAlwaysFresh / std::chrono::milliseconds(1);
constexpr std::uint64_t kMetadataFreshnessMs = 1;

wire::Element last_component(Bytes name) {
  wire::Element last;
  for (wire::Reader reader(name); reader.read(last);) continue;
  return last;
}

}  // namespace

Publisher::Publisher(Descriptor socket)
    : socket_(std::move(socket)), thread_([this] { serve(); }) {}

Publisher::~Publisher() {
  socket_.shut_down();
  thread_.join();
}

std::uint64_t Publisher::publish(const Name& name, Descriptor file, std::uint64_t size,
                                 bool is_folder, std::uint64_t version) {
  withdraw(name);
  const std::lock_guard lock(mutex_);
  if (files_.size() == kMostFiles) throw std::runtime_error("the node publishes too many names");
  const auto since_epoch = std::chrono::system_clock::now().time_since_epoch();
  if (version == 0) {
    version =
        std::max<std::uint64_t>(last_version_ + 1, since_epoch / std::chrono::milliseconds(1));
  }
  last_version_ = std::max(last_version_, version);
  const Name discovery = metadata_name(name);
  const Name versioned = with_number(name, wire::tlv::version, version);
  const Name metadata = with_number(discovery, wire::tlv::version, version);
  files_[discovery] = versions_[versioned] = std::make_shared<const File>(File{
      {versioned, size, is_folder}, with_number(metadata, wire::tlv::segment, 0), std::move(file)});
  return version;
}

void Publisher::withdraw(const Name& name) {
  const std::lock_guard lock(mutex_);
  const auto removed = files_.extract(metadata_name(name));
  if (removed) versions_.erase(removed.mapped()->publication.versioned_name);
}

void Publisher::serve() {
  std::array<std::uint8_t, wire::kMaxPacketSize> buffer{};
  const auto answer = [&](wire::PacketKind kind, wire::Packet& packet) {
    if (kind != wire::PacketKind::interest) return;
    const Interest& interest = packet.interest();
    const Data data{.token = interest.token, .wire = produce(interest)};
    socket_.send(data.wire.empty() ? wire::encode(Nack{NackReason::no_route, interest}, buffer)
                                   : wire::encode(data, buffer));
  };
  try {
    for (;;) socket_.exchange(std::chrono::hours(1), answer);
  } catch (const std::runtime_error&) {
    return;  // The router has stopped.
  }
}

std::shared_ptr<const Publisher::File> Publisher::find(Bytes name) {
  const std::lock_guard lock(mutex_);
  const wire::Element last = last_component(name);
  const bool is_segment = last.type == wire::tlv::segment;
  const auto& table = is_segment ? versions_ : files_;
  const Bytes key = is_segment ? name.first(name.size() - last.whole.size()) : name;
  const auto found = table.find(Name(key.begin(), key.end()));
  return found == table.end() ? nullptr : found->second;
}

Bytes Publisher::produce(const Interest& interest) {
  const auto file = find(interest.name);
  if (!file) return {};
  const Publication& publication = file->publication;
  const wire::Element last = last_component(interest.name);
  if (last.type != wire::tlv::segment) {
    return wire::make_data({file->metadata_name, publication.encode(), kMetadataFreshnessMs, 0},
                           made_);
  }
  const auto segment = wire::segment_of(last);
  if (!segment || *segment >= publication.segments()) return {};
  std::array<std::uint8_t, Publication::kSegmentSize> content;
  const std::size_t size = publication.size_of(*segment);
  const auto offset = static_cast<off_t>(*segment * Publication::kSegmentSize);
  if (pread(file->content.get(), content.data(), size, offset) != static_cast<ssize_t>(size)) {
    return {};
  }
  return wire::make_data(
      {interest.name, Bytes(content).first(size), kSegmentFreshnessMs, publication.segments() - 1},
      made_);
}

}  // namespace tiernet
