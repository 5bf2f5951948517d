#include "orchestrator/backend/deployment/publications.hpp"

#include <algorithm>
#include <deque>
#include <fstream>
#include <map>
#include <optional>

#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>

#include "node/control/client.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

constexpr const char* kPublicationList = "list.json";

NetworkRecord standing_network(const std::filesystem::path& folder) {
  std::optional<NetworkRecord> record = NetworkRecord::read(folder);
  if (!record || record->removed) throw std::runtime_error("the network has been taken down");
  return std::move(*record);
}

/// A router that answers.
struct Station {
  FileClient files;
  RouterClient control;
  std::map<FaceId, NodeId> neighbours;  ///< Over the links that work.
};
using Stations = std::map<NodeId, Station>;

/// Breadth first, so that every router learns all its neighbours that are one hop nearer.
void route_towards(NodeId origin, const std::vector<std::uint8_t>& name, Stations& stations) {
  if (!stations.contains(origin)) return;
  std::map<NodeId, int> hops{{origin, 0}};
  for (std::deque waiting{origin}; !waiting.empty(); waiting.pop_front()) {
    Station& station = stations.at(waiting.front());
    const int own = hops.at(waiting.front());
    PrefixRoute route{.prefix = name};
    for (const auto& [face, neighbour] : station.neighbours) {
      if (!stations.contains(neighbour)) continue;
      const auto [theirs, is_new] = hops.try_emplace(neighbour, own + 1);
      if (is_new) waiting.push_back(neighbour);
      if (theirs->second < own) route.route.next_hops.push_back(face);
    }
    if (own == 0) continue;
    station.control.set_route(route);
    station.files.withdraw(name);
  }
}

}  // namespace

Publications::Publications(std::filesystem::path folder, InterruptCheck interrupted)
    : network_folder_(std::move(folder)),
      interrupted_(std::move(interrupted)),
      network_(standing_network(network_folder_)),
      credentials_(network_.credentials()),
      folder_(private_folder(network_.run, "private") / "published") {
  create_directory(folder_);
}

void Publications::publish(NodeId node, Bytes name, FileFacts facts,
                           const std::function<void(const FileClient::Sink&)>& write) {
  Entry entry{{name.begin(), name.end()}, node, facts};
  if (network_.routers[node].restarts) entry.copy = random_hex(8);
  absl::Cleanup discard_copy = [&] {
    if (!entry.copy.empty()) unlink((folder_ / entry.copy).c_str());
  };
  entry.facts.version = files_at(node).publish(name, facts, [&](const FileClient::Sink& sink) {
    if (entry.copy.empty()) return write(sink);
    std::ofstream copy(folder_ / entry.copy, std::ios::binary);
    write([&](std::string_view bytes) {
      if (!(copy << bytes << std::flush)) {
        throw std::system_error(errno, std::generic_category(),
                                "cannot keep a copy in " + folder_.string());
      }
      sink(bytes);
    });
  });
  const Descriptor turn = take_turn();
  add_to_list(entry);
  std::move(discard_copy).Cancel();
  route({entry});
}

void Publications::restore(NodeId node) {
  const Descriptor turn = take_turn();
  for (const Entry& entry : read_list()) {
    if (entry.node != node) continue;
    files_at(node).publish(entry.name, entry.facts, [&](const FileClient::Sink& sink) {
      std::ifstream copy(folder_ / entry.copy, std::ios::binary);
      std::string block(std::size_t{256} << 10, '\0');
      while (copy.read(block.data(), std::ssize(block)).gcount() > 0) {
        sink(std::string_view(block).substr(0, copy.gcount()));
      }
    });
  }
}

void Publications::reroute() {
  const Descriptor turn = take_turn();
  if (const std::vector<Entry> entries = read_list(); !entries.empty()) route(entries);
}

void Publications::route(const std::vector<Entry>& entries) const {
  std::map<std::string, NodeId> nodes;
  for (NodeId node = 0; const auto& router : network_.routers) nodes[router.name] = node++;
  Stations stations;
  for (NodeId node = 0; node < network_.routers.size(); ++node) {
    const NetworkRecord::Router& router = network_.routers[node];
    if (router.down) continue;
    Station station{files_at(node), {router.control, credentials_}};
    try {
      for (FaceId face = 0; const std::string& neighbour : station.files.neighbours()) {
        station.neighbours[face++] = nodes.at(neighbour);
      }
    } catch (const std::runtime_error&) {
      if (interrupted_()) throw;
      continue;  // The routes go round it.
    }
    for (const FaceId face : router.lost) station.neighbours.erase(face);
    stations.emplace(node, std::move(station));
  }
  for (const Entry& entry : entries) route_towards(entry.node, entry.name, stations);
}

Descriptor Publications::take_turn() {
  Descriptor turn(open(folder_.c_str(), O_RDONLY | O_CLOEXEC), "cannot open " + folder_.string());
  poll_until([&] { return flock(turn.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; },
             Duration::max(), interrupted_);
  network_ = standing_network(network_folder_);
  return turn;
}

std::vector<Publications::Entry> Publications::read_list() const {
  std::vector<Entry> entries;
  std::ifstream list(folder_ / kPublicationList);
  if (!list) return entries;
  for (const auto& item : nlohmann::json::parse(list)) {
    entries.push_back({item.at("name").get<std::vector<std::uint8_t>>(),
                       item.at("node"),
                       {item.at("size"), item.at("is_folder"), item.at("version")},
                       item.at("copy")});
  }
  return entries;
}

void Publications::add_to_list(const Entry& entry) const {
  std::vector<Entry> entries = read_list();
  auto place = std::ranges::find(entries, entry.name, &Entry::name);
  if (place == entries.end()) place = entries.emplace(place);
  const Entry replaced = std::exchange(*place, entry);
  nlohmann::json list;
  for (const auto& [name, node, facts, copy] : entries) {
    list.push_back({{"name", name},
                    {"node", node},
                    {"size", facts.size},
                    {"is_folder", facts.is_folder},
                    {"version", facts.version},
                    {"copy", copy}});
  }
  replace_text(folder_ / kPublicationList, list.dump());
  if (!replaced.copy.empty()) unlink((folder_ / replaced.copy).c_str());
}

FileClient Publications::files_at(NodeId node) const {
  return {network_.routers[node].control, credentials_, interrupted_};
}

}  // namespace tiernet
