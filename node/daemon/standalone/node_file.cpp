#include "node/daemon/standalone/node_file.hpp"

#include <algorithm>
#include <array>
#include <set>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "common/error.hpp"
#include "node/daemon/standalone/yaml_file.hpp"
#include "node/policy/registry.hpp"
#include "node/wire/fragments.hpp"
#include "node/wire/name.hpp"

namespace tiernet {
namespace {

constexpr std::array kListKeys{"listen", "applications", "neighbours", "routes", "tiers"};

class NodeFileReader {
 public:
  explicit NodeFileReader(std::filesystem::path file) : file_(std::move(file)) {}

  NodeFile read(const YAML::Node& top) {
    if (!top.IsMap() || !top["version"]) fail(top, "expected 'version: 1' and the router's keys");
    if (text(top["version"]) != "1") fail(top["version"], "this tiernet-node reads only version 1");
    check_keys(top, {"version", "name", "listen", "applications", "neighbours", "routes", "cache",
                     "tiers", "metrics"});
    node_.config.name = top["name"] ? text(top["name"]) : file_.stem().string();
    for (const YAML::Node& item : items(top["listen"])) read_listen(item);
    for (const YAML::Node& item : items(top["applications"])) read_application(item);
    if (!node_.udp && !node_.tcp && node_.applications.empty()) {
      fail(top, "nothing could reach this router; give it 'applications' or 'listen'");
    }
    for (const YAML::Node& item : items(top["neighbours"])) read_neighbour(item);
    for (const YAML::Node& item : items(top["routes"])) read_route(item);
    for (const YAML::Node& item : items(top["tiers"])) read_tier(item);
    node_.config.cache.name = node_.config.tiers.empty() ? "none" : "lru";
    if (top["cache"]) read_cache(top["cache"]);
    if (top["metrics"]) node_.metrics = parse(top["metrics"], Address::parse);
    return std::move(node_);
  }

 private:
  [[noreturn]] void fail(const YAML::Node& at, std::string_view cause) const {
    throw InputError(file_.string(), at.Mark().line + 1, cause);
  }

  [[nodiscard]] std::string text(const YAML::Node& value) const {
    if (!value.IsScalar() || value.Scalar().empty()) fail(value, "expected a single value");
    if (!is_utf8_text(value.Scalar())) fail(value, "this is not UTF-8; save the file as UTF-8");
    return value.Scalar();
  }

  template <class Parse>
  std::invoke_result_t<Parse, std::string> parse(const YAML::Node& value, Parse parser) const {
    const std::string written = text(value);
    try {
      return parser(written);
    } catch (const InputError& error) {
      fail(value, error.what());
    }
  }

  /// Any value but a list stands for a list of itself.
  static std::vector<YAML::Node> items(const YAML::Node& value) {
    std::vector<YAML::Node> all;
    if (!value || value.IsNull()) return all;
    if (!value.IsSequence()) return {value};
    for (const YAML::Node& item : value) all.push_back(item);
    return all;
  }

  /// The first `required` of `known` must be there.
  void check_keys(const YAML::Node& map, const std::vector<std::string>& known,
                  std::size_t required = 0) const {
    if (!map.IsMap()) fail(map, fmt::format("expected keys, such as '{}'", known.front()));
    std::set<std::string> seen;
    for (const auto& entry : map) {
      const std::string key = text(entry.first);
      if (std::ranges::count(known, key) == 0) {
        fail(entry.first, fmt::format("unknown key '{}'; {}", key, suggest(key, known)));
      }
      if (!seen.insert(key).second) fail(entry.first, fmt::format("'{}' is given twice", key));
      // An empty value has no line of its own.
      if (entry.second.IsNull() && std::ranges::count(kListKeys, key) == 0) {
        fail(entry.first, fmt::format("'{}' has no value", key));
      }
    }
    for (const std::string& key : std::span(known).first(required)) {
      if (!seen.contains(key)) fail(map, fmt::format("'{}' is missing", key));
    }
  }

  [[nodiscard]] std::string beside_file(const std::string& path) const {
    return (file_.parent_path() / path).string();
  }

  [[nodiscard]] FaceUri neighbours_uri(const YAML::Node& value) const {
    FaceUri uri = parse(value, FaceUri::parse);
    if (!uri.path.empty()) fail(value, "a Unix socket is only for 'applications'");
    return uri;
  }

  void read_listen(const YAML::Node& item) {
    const FaceUri uri = neighbours_uri(item);
    const bool udp = uri.scheme == FaceUri::Scheme::udp;
    if (udp ? node_.udp.has_value() : node_.tcp.has_value()) {
      fail(item, "'listen' takes one address for UDP and one for TCP");
    }
    if (udp) node_.udp = uri.address;
    if (!udp) node_.tcp = uri;
  }

  void read_application(const YAML::Node& item) {
    node_.applications.push_back(parse(item, [&](const std::string& written) {
      const FaceUri uri = FaceUri::parse(written);
      return uri.path.empty() ? uri : FaceUri::parse("unix://" + beside_file(uri.path));
    }));
  }

  void read_neighbour(const YAML::Node& item) {
    check_keys(item, {"name", "address", "mtu"}, 2);
    const std::string name = text(item["name"]);
    if (std::ranges::count(node_.config.links, name, &LinkConfig::neighbour) > 0) {
      fail(item, fmt::format("two neighbours are named '{}'", name));
    }
    const FaceUri uri = neighbours_uri(item["address"]);
    const bool over_tcp = uri.scheme == FaceUri::Scheme::tcp;
    if (!over_tcp && !node_.udp) fail(item, "a UDP neighbour needs 'listen: udp://HOST:PORT'");
    const auto local = over_tcp ? std::nullopt : SocketAddress::resolve(*node_.udp);
    const auto address = SocketAddress::resolve(uri.address, local ? local->family() : AF_UNSPEC);
    if (!address) fail(item["address"], "cannot find the address " + uri.address.text());
    for (const NodeFile::Neighbour& other : node_.neighbours) {
      if (other.over_tcp == over_tcp && other.address.key() == address->key()) {
        fail(item["address"], "two neighbours have this address");
      }
    }
    node_.config.links.push_back({.neighbour = name});
    node_.neighbours.push_back({over_tcp, *address});
    if (item["mtu"]) read_mtu(item["mtu"], node_.neighbours.back());
  }

  void read_mtu(const YAML::Node& value, NodeFile::Neighbour& neighbour) const {
    if (neighbour.over_tcp) fail(value, "only a UDP neighbour has an 'mtu'");
    if (!YAML::convert<std::size_t>::decode(value, neighbour.mtu) ||
        neighbour.mtu < wire::kLeastMtu || neighbour.mtu > wire::kMaxPacketSize) {
      fail(value, fmt::format("expected {} to {} bytes", wire::kLeastMtu, wire::kMaxPacketSize));
    }
  }

  [[nodiscard]] FaceId face_of(const YAML::Node& value) const {
    const std::string name = text(value);
    std::vector<std::string> names;
    names.reserve(node_.config.links.size());
    for (const LinkConfig& link : node_.config.links) names.push_back(link.neighbour);
    const auto found = std::ranges::find(names, name);
    if (found != names.end()) return static_cast<FaceId>(found - names.begin());
    fail(value, fmt::format("unknown neighbour '{}'; {}", name,
                            names.empty() ? "list it under 'neighbours'" : suggest(name, names)));
  }

  void read_route(const YAML::Node& item) {
    check_keys(item, {"prefix", "via"}, 2);
    PrefixRoute route{parse(item["prefix"], wire::parse_name)};
    if (std::ranges::count(node_.config.prefix_routes, route.prefix, &PrefixRoute::prefix) > 0) {
      fail(item, "this prefix has a route already; give 'via' a list");
    }
    for (const YAML::Node& via : items(item["via"])) route.route.next_hops.push_back(face_of(via));
    if (route.route.next_hops.empty()) fail(item, "'via' needs a neighbour");
    node_.config.prefix_routes.push_back(std::move(route));
  }

  void read_tier(const YAML::Node& item) {
    check_keys(item, {"capacity", "name", "medium", "path", "keep"}, 1);
    const std::string medium =
        item["medium"] ? absl::AsciiStrToLower(text(item["medium"])) : "memory";
    const bool in_file = medium == "file";
    if (!in_file && medium != "memory") fail(item["medium"], "expected 'memory' or 'file'");
    TierConfig tier{.name = in_file ? "ssd" : "dram",
                    .medium = in_file ? MediumKind::file : MediumKind::memory,
                    .capacity = parse(item["capacity"], parse_capacity)};
    if (item["name"]) tier.name = text(item["name"]);
    if (item["path"]) tier.path = beside_file(text(item["path"]));
    if (item["path"] && !in_file) fail(item["path"], "only a tier with 'medium: file' has a path");
    if (item["keep"] && !YAML::convert<bool>::decode(item["keep"], tier.keep)) {
      fail(item["keep"], "expected true or false");
    }
    if (tier.keep && tier.path.empty()) {
      fail(item["keep"], "a tier that is kept needs 'medium: file' and a 'path'");
    }
    if (std::ranges::count(node_.config.tiers, tier.name, &TierConfig::name) > 0) {
      fail(item, fmt::format("two tiers are named '{}'; give each its own 'name'", tier.name));
    }
    if (node_.config.tiers.size() + 1 == kNoTier) fail(item, "there are too many tiers");
    node_.config.tiers.push_back(std::move(tier));
  }

  void read_cache(const YAML::Node& value) {
    if (value.IsMap() && !value["name"]) fail(value, "'name' is missing");
    if (value.IsMap()) {
      for (const auto& entry : value) {
        node_.config.cache.parameters[text(entry.first)] = text(entry.second);
      }
      node_.config.cache.parameters.erase("name");
    }
    parse(value.IsMap() ? value["name"] : value, [&](const std::string& written) {
      const std::string name = absl::AsciiStrToLower(written);
      const Registry& registry = Registry::global();
      const Declaration& policy = registry.find(PolicyKind::cache, name).declaration;
      if (!policy.facts.empty() || policy.forwarding != node_.config.forwarding.name) {
        throw InputError(fmt::format("'{}' needs the whole network of a scenario", name));
      }
      node_.config.cache.name = name;
      registry.check(node_.config);
    });
  }

  std::filesystem::path file_;
  NodeFile node_;
};

}  // namespace

NodeFile NodeFile::read(const std::filesystem::path& file) {
  try {
    return NodeFileReader(file).read(load_yaml_file(file));
  } catch (const YAML::Exception& error) {
    throw InputError(file.string(), error.mark.line + 1, error.msg);
  }
}

}  // namespace tiernet
