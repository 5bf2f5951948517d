#include "tests/support/test_network.hpp"

#include <string>

#include "node/model/tiers.hpp"

namespace tiernet::test {

TierConfig tier_of(std::uint64_t objects) {
  return {.name = "tier" + std::to_string(objects), .capacity = {objects, Unit::objects}};
}

std::vector<RouterConfig> line_of(std::size_t nodes) {
  std::vector<RouterConfig> configs(nodes);
  for (std::size_t i = 0; i < nodes; ++i) {
    RouterConfig& config = configs[i];
    config.name = std::to_string(i);
    config.classes.emplace_back();
    if (i > 0) config.links.push_back({.neighbour = std::to_string(i - 1)});
    if (i + 1 == nodes) {
      config.origin_routes = {{{kLocalFace}}};
    } else {
      config.origin_routes = {{{static_cast<FaceId>(config.links.size())}}};
      config.links.push_back({.neighbour = std::to_string(i + 1)});
    }
  }
  set_catalog(configs, {.objects = 1000});
  return configs;
}

void set_catalog(std::vector<RouterConfig>& configs, CatalogConfig catalog) {
  const auto shared = std::make_shared<const CatalogConfig>(std::move(catalog));
  for (RouterConfig& config : configs) config.catalog = shared;
}

void TestNetwork::fetch(NodeId node, const std::vector<ObjectId>& objects) {
  for (const ObjectId object : objects) {
    ask(node, object);
    drain();
  }
}

std::vector<ObjectId> TestNetwork::contents(NodeId node, TierId tier) {
  const Tiers& tiers = router(node).tiers();
  std::vector<ObjectId> objects;
  for (ObjectId object = 0; object < router(node).config().catalog->objects; ++object) {
    const auto slot = tiers.find(key_of(object));
    if (slot && tiers[*slot].tier == tier) objects.push_back(object);
  }
  return objects;
}

}  // namespace tiernet::test
