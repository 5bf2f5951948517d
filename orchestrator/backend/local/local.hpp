#pragma once

#include <filesystem>
#include <vector>

#include <sys/types.h>

#include "common/descriptor.hpp"
#include "orchestrator/backend/real/fleet.hpp"

namespace tiernet {

/// Each router is a child process on loopback. Each picks its own ports, so runs cannot collide.
///
/// The routers' standard input is a pipe that only this process can write to. However this process
/// ends, the pipe closes, and they remove their cache files and exit.
class LocalFleet final : public Fleet {
 public:
  LocalFleet(const Scenario& scenario, const RunOptions& options)
      : scenario_(scenario), options_(options) {}

  [[nodiscard]] bool loopback_only() const override { return true; }
  void launch(const std::string& run, const Credentials& credentials) override;
  [[nodiscard]] RouterAddresses addresses(NodeId node) const override;
  std::optional<RouterExit> find_exit() override;
  void end_router(NodeId node, bool killed) override;
  void relaunch(NodeId node) override;
  void remove() override;

  /// 0 once the router has ended.
  [[nodiscard]] pid_t process(NodeId node) const { return children_[node].process; }

 private:
  struct Child {
    pid_t process = 0;
    Descriptor output;
    RouterAddresses addresses;
  };

  [[nodiscard]] Child spawn(NodeId node, const RouterAddresses& listen);
  void await_addresses(NodeId node);
  void remove_cache_files(NodeId node) const;

  const Scenario& scenario_;
  const RunOptions& options_;
  std::string run_;
  std::vector<std::string> variables_;
  Descriptor lifeline_;
  Descriptor routers_input_;  ///< The other end of the lifeline.
  std::vector<Child> children_;
};

}  // namespace tiernet
