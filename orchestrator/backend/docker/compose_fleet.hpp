#pragma once

#include "orchestrator/backend/docker/container_fleet.hpp"

namespace tiernet {

/// Routers as the services of a Compose file: one that it writes to the results folder, or one
/// that the user has started and that stays up afterwards.
class ComposeFleet final : public ContainerFleet {
 public:
  explicit ComposeFleet(const DeployContext& context);

  void launch(const std::string& run, const Credentials& credentials) override;
  std::optional<RouterExit> find_exit() override;
  void remove() override;

 private:
  [[nodiscard]] bool attached() const { return !context_.settings.attach.empty(); }
  Words compose(const Words& arguments) const;
  [[nodiscard]] std::string compose_file() const;
  [[nodiscard]] std::filesystem::path folder_for(const TierMount& mount) const;
  void create_containers();
  void find_containers();
  void hand_over_credentials() const;
  void locate_routers();

  Words compose_command_;
  Words containers_;  ///< By NodeId.
  std::optional<BackgroundQuery> exits_;
};

/// Removes all that a ComposeFleet made for `run`.
void remove_compose_project(const DockerEngine& engine, const std::string& run);

}  // namespace tiernet
