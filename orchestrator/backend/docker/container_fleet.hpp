#pragma once

#include <optional>
#include <string>
#include <vector>

#include "orchestrator/backend/docker/engine.hpp"
#include "orchestrator/backend/real/fleet.hpp"

namespace tiernet {

/// What Compose and Swarm have in common: a container for each router, all on one network.
class ContainerFleet : public Fleet {
 public:
  [[nodiscard]] RouterAddresses addresses(NodeId node) const override;
  [[nodiscard]] RouterAddresses addresses_from(NodeId from, NodeId to) const override;
  void adapt(NodeId node, RouterConfig& config) const override;
  /// The container stays, with its address and volumes, and a new router waits in it.
  void end_router(NodeId node, bool killed) override;
  void relaunch(NodeId /*node*/) override {}
  [[nodiscard]] std::map<std::string, std::string> environment() const override;

  /// Which other containers can join, to reach the routers as their neighbours do.
  [[nodiscard]] const std::string& network() const { return network_; }

 protected:
  struct RouterPlace {
    std::string address;  ///< On the network.
    std::uint16_t published_control = 0;
    std::uint16_t published_metrics = 0;
  };
  struct TierMount {
    std::string tier_path;  ///< The user's folder for the tier; empty asks for a volume.
    std::string target;
    bool keep = false;
  };

  /// Throws if there is no engine to use.
  explicit ContainerFleet(const DeployContext& context);

  [[nodiscard]] NodeId router_count() const { return static_cast<NodeId>(places_.size()); }
  [[nodiscard]] std::string label_of(NodeId node) const;
  [[nodiscard]] std::optional<NodeId> node_labelled(const std::string& label) const;
  [[nodiscard]] std::vector<TierMount> tier_mounts(NodeId node) const;
  /// The YAML anchor `router`, with the keys that every service has.
  [[nodiscard]] std::string router_template(const std::string& credentials_file,
                                            bool create_credentials) const;
  /// Between steps: a step cut short could leave the engine making what we no longer look for.
  void stop_if_interrupted() const;
  /// Stops the routers that have files in the user's folders. Removing a container would kill them.
  void close_tiers();

  DeployContext context_;
  DockerEngine engine_;
  std::string run_;
  Credentials credentials_;
  std::string image_;
  std::string network_;
  std::vector<RouterPlace> places_;

 private:
  std::string engine_version_;
};

/// The user's text as a value in a Compose file, where a bare `$` would name a variable.
std::string compose_text(const std::string& text);

/// An item of a service's `volumes` that mounts a folder of the machine.
std::string compose_bind(const std::string& folder, const std::string& target);

}  // namespace tiernet
