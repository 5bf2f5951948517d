#pragma once

#include <optional>
#include <string>
#include <vector>

#include "orchestrator/backend/real/fleet.hpp"
#include "orchestrator/backend/tools/process.hpp"
#include "orchestrator/backend/tools/settings.hpp"

namespace tiernet {

/// Routers on Mininet hosts. We plan the network, and deploy/mininet_launcher.py builds it; that
/// file also describes what we say to each other.
class MininetFleet final : public Fleet {
 public:
  /// Throws if Mininet or root is missing.
  explicit MininetFleet(const DeployContext& context);

  void launch(const std::string& run, const Credentials& credentials) override;
  [[nodiscard]] RouterAddresses addresses(NodeId node) const override;
  [[nodiscard]] RouterAddresses addresses_from(NodeId from, NodeId to) const override;
  void adapt(NodeId node, RouterConfig& config) const override;
  std::optional<RouterExit> find_exit() override;
  void end_router(NodeId node, bool killed) override;
  void relaunch(NodeId node) override;
  void linger() override;
  void remove() override;
  [[nodiscard]] std::map<std::string, std::string> environment() const override;

 private:
  [[nodiscard]] std::string plan() const;
  [[nodiscard]] std::string plan_link(std::size_t index) const;
  /// The launcher's next line, if it has sent one. Throws if it has failed.
  std::optional<Words> receive();
  /// Sends the launcher a line, and waits for the answer that starts with `word`.
  void order(const std::string& line, const std::string& word);
  Words await(const std::string& word, const InterruptCheck& interrupted);

  DeployContext context_;
  std::string python_;
  std::optional<Descriptor> channel_;
  std::optional<Process> launcher_;
  std::string received_;
  bool has_netem_ = false;
  std::vector<Address> relayed_;  ///< Control and then metrics, for each router.
};

}  // namespace tiernet
