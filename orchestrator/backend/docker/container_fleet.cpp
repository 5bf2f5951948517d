#include "orchestrator/backend/docker/container_fleet.hpp"

#include <algorithm>

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "common/error.hpp"
#include "node/control/client.hpp"
#include "orchestrator/backend/docker/image.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {

ContainerFleet::ContainerFleet(const DeployContext& context)
    : context_(context), places_(context.scenario.routers.size()) {
  for (NodeId node = 0; node < router_count(); ++node) {
    if (tier_mounts(node).size() <= kMostTierVolumes) continue;
    throw InputError(fmt::format("router '{}': a container has room for {} file tiers",
                                 context.scenario.routers[node].name, kMostTierVolumes));
  }
  engine_version_ = engine_.version();
  engine_.check_ports_reachable(context.settings);
}

RouterAddresses ContainerFleet::addresses(NodeId node) const {
  const RouterPlace& place = places_[node];
  return {{place.address, kDataPort},
          context_.settings.published(place.published_control),
          context_.settings.published(place.published_metrics)};
}

RouterAddresses ContainerFleet::addresses_from(NodeId /*from*/, NodeId to) const {
  return standard_addresses(places_[to].address);
}

void ContainerFleet::adapt(NodeId /*node*/, RouterConfig& config) const {
  std::size_t ordinal = 0;
  for (TierConfig& tier : config.tiers) {
    if (tier.medium == MediumKind::file) tier.path = tier_mount_point(ordinal++);
  }
}

void ContainerFleet::end_router(NodeId node, bool killed) {
  RouterClient router(addresses(node).control, credentials_);
  const auto is_renewed = [&] {
    try {
      router.renew(killed);
      return true;
    } catch (const RouterUnavailable&) {
      return false;
    }
  };
  if (poll_until(is_renewed, std::chrono::minutes(1))) return;
  throw std::runtime_error(fmt::format(
      "router '{}' did not end when it was told to; see {}", context_.scenario.routers[node].name,
      router_log(context_.scenario, context_.options, node).string()));
}

void ContainerFleet::close_tiers() {
  const auto has_path = [](const TierMount& mount) { return !mount.tier_path.empty(); };
  for (NodeId node = 0; node < router_count(); ++node) {
    if (places_[node].published_control == 0 || std::ranges::none_of(tier_mounts(node), has_path)) {
      continue;
    }
    try {
      RouterClient(addresses(node).control, credentials_).probe();
      end_router(node, false);
    } catch (const std::runtime_error&) {
      continue;  // It is dead, and a kept tier reopens as after any crash.
    }
  }
}

std::map<std::string, std::string> ContainerFleet::environment() const {
  std::map<std::string, std::string> facts{{"docker", engine_version_}};
  if (!image_.empty()) facts["image"] = image_;
  return facts;
}

std::string ContainerFleet::label_of(NodeId node) const {
  return router_label(context_.scenario, node);
}

std::optional<NodeId> ContainerFleet::node_labelled(const std::string& label) const {
  for (NodeId node = 0; node < router_count(); ++node) {
    if (label_of(node) == label) return node;
  }
  return std::nullopt;
}

std::vector<ContainerFleet::TierMount> ContainerFleet::tier_mounts(NodeId node) const {
  std::vector<TierMount> mounts;
  for (const TierConfig& tier : context_.scenario.routers[node].tiers) {
    if (tier.medium == MediumKind::file)
      mounts.push_back({tier.path, tier_mount_point(mounts.size()), tier.keep});
  }
  return mounts;
}

std::string ContainerFleet::router_template(const std::string& credentials_file,
                                            bool create_credentials) const {
  constexpr const char* kTemplate = R"(x-router: &router
  image: {0}
  command:
    - --data=0.0.0.0:{1}
    - --control=0.0.0.0:{2}
    - --metrics=0.0.0.0:{3}
    - --credentials={4}{5}
  user: "{6}"
  read_only: true
  cap_drop: [ALL]
  networks: [routers]
  healthcheck:
    test: [CMD, tiernet-node, --health, --credentials={4}]
    interval: 10s
    timeout: 20s
    retries: 6
)";
  std::string more_flags = create_credentials ? "\n    - --create-credentials" : "";
  for (std::size_t ordinal = 0; ordinal < context_.scenario.plugins.size(); ++ordinal) {
    more_flags += "\n    - --plugin=" + plugin_in_image(ordinal);
  }
  return fmt::format(kTemplate, compose_text(image_), kDataPort, kControlPort, kMetricsPort,
                     credentials_file, more_flags, kContainerUser);
}

void ContainerFleet::stop_if_interrupted() const {
  if (context_.options.interrupted()) throw std::runtime_error("interrupted");
}

std::string compose_text(const std::string& text) {
  return in_quotes(absl::StrReplaceAll(text, {{"$", "$$"}}));
}

std::string compose_bind(const std::string& folder, const std::string& target) {
  return fmt::format("{{type: bind, source: {}, target: {}}}", compose_text(folder), target);
}

}  // namespace tiernet
