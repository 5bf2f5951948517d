#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "node/model/config.hpp"

namespace tiernet {

using NodeId = std::uint32_t;

enum class Role : std::uint8_t { router, relay, consumer, origin };

struct Coordinates {
  double latitude = 0;
  double longitude = 0;
};

struct TopologyNode {
  std::string name;  ///< The user's text: any UTF-8.
  Role role = Role::router;
  std::optional<Coordinates> coordinates;
};

struct TopologyLink {
  NodeId from = 0;
  NodeId to = 0;
  LinkConfig settings;  ///< Without `neighbour`.
};

struct Topology {
  std::vector<TopologyNode> nodes;
  std::vector<TopologyLink> links;
};

struct Catalog {
  std::shared_ptr<const CatalogConfig> config;
  std::vector<OriginId> origin_of_object;         ///< By ObjectId.
  std::vector<std::vector<NodeId>> origin_nodes;  ///< By OriginId.

  [[nodiscard]] ObjectKey key(ObjectId object) const {
    return catalog_key(object, origin_of_object[object]);
  }
};

struct NodeRequest {
  NodeId node = 0;
  ScheduledRequest request;
};

/// The requests of all classes and nodes, in order of time.
class RequestStream {
 public:
  virtual ~RequestStream() = default;
  virtual std::optional<NodeRequest> next() = 0;
};

/// A checked scenario: all that a backend needs.
struct Scenario {
  std::string name;
  std::uint64_t seed = 1;
  Topology topology;
  Catalog catalog;
  std::vector<RouterConfig> routers;  ///< By NodeId.

  /// Starts the workload from its beginning. Every call gives the same requests.
  std::function<std::unique_ptr<RequestStream>()> open_requests;
  std::uint64_t request_count = 0;  ///< Warm-up included.
  Time last_request{};
  Time measure_from{};

  std::vector<std::string> notes;     ///< What was done to the input, such as links merged.
  std::vector<std::string> warnings;  ///< Why the results may not mean what the user expects.
  /// With every override applied and every path absolute, so that it reruns as it is.
  std::string resolved_yaml;
};

/// One `--set KEY=VALUE`.
struct Override {
  std::string key;
  std::string value;
};

/// Throws an InputError that names the file, line, key and cause.
Scenario load_scenario(const std::filesystem::path& file, std::span<const Override> overrides = {});

}  // namespace tiernet
