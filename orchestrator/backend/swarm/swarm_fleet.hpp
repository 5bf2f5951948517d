#pragma once

#include <set>

#include "orchestrator/backend/docker/container_fleet.hpp"
#include "orchestrator/backend/swarm/placement.hpp"

namespace tiernet {

/// Routers as the services of a stack, on an overlay network.
///
/// A swarm would publish a service's ports on every address of its machine. So none is published,
/// and we reach the routers through a relay, in a plain container on our own engine.
class SwarmFleet final : public ContainerFleet {
 public:
  /// Throws unless our engine manages a swarm that has a node for every router.
  explicit SwarmFleet(const DeployContext& context);

  void launch(const std::string& run, const Credentials& credentials) override;
  std::optional<RouterExit> find_exit() override;
  void remove() override;
  [[nodiscard]] std::map<std::string, std::string> environment() const override;

 private:
  void choose_nodes();
  void check_placements() const;
  void distribute_image();
  [[nodiscard]] std::string service(NodeId node) const;
  [[nodiscard]] std::string stack_file() const;
  [[nodiscard]] std::string service_name(NodeId node) const;
  [[nodiscard]] std::optional<NodeId> node_of_task(const std::string& name) const;
  bool locate_routers();
  void start_relay();
  [[nodiscard]] std::set<NodeId> save_logs_of(const DockerEngine& engine) const;
  void save_logs() const;

  std::vector<NodeLabels> placements_;  ///< By NodeId.
  Words nodes_without_image_;
  std::set<std::string> nodes_used_;
  bool deployed_ = false;
  std::optional<BackgroundQuery> exits_;
};

/// Removes all that a SwarmFleet made for `run`, and waits for the engines at `workers` to do so.
void remove_stack(const DockerEngine& manager, const Words& workers, const std::string& run);

}  // namespace tiernet
