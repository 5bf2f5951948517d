#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "common/descriptor.hpp"
#include "node/control/address.hpp"
#include "node/control/credentials.hpp"
#include "node/model/ids.hpp"

namespace tiernet {

/// A folder's network.json: how to reach a network, and what to remove if its owner has crashed. It
/// is written before anything is made, and holds no secret.
struct NetworkRecord {
  struct Router {
    std::string name;
    Address control;
    Address metrics;
    // How the scenario's faults stand, in a network that is up.
    bool restarts = false;
    bool down = false;
    std::vector<FaceId> lost;  ///< The links that routing has given up.
  };

  std::string run;
  std::string backend;
  bool from_up = false;  ///< A run's record goes with its routers. That of `tiernet up` stays.
  bool removed = false;

  std::vector<std::string> cache_folders;
  bool uses_docker = false;
  std::string docker_host;
  std::vector<std::string> other_engines;

  std::vector<Router> routers;  ///< Empty until they have been launched.
  std::string prometheus_url;
  std::string grafana_url;

  static std::filesystem::path file_in(const std::filesystem::path& folder);
  /// Nothing if the folder has none. Throws an InputError if it cannot be understood.
  static std::optional<NetworkRecord> read(const std::filesystem::path& folder);
  void write(const std::filesystem::path& folder) const;

  /// Only those of `tiernet up` are kept: outside the folder, for this user alone.
  void keep_credentials(const Credentials& credentials) const;
  [[nodiscard]] Credentials credentials() const;
};

/// Held by the process that owns a folder's network. The kernel frees it however that process ends,
/// so a process id found this way is never a stranger's.
class NetworkLock {
 public:
  /// Throws an InputError if another process holds it.
  explicit NetworkLock(const std::filesystem::path& folder);
  NetworkLock(const NetworkLock&) = delete;
  NetworkLock& operator=(const NetworkLock&) = delete;
  ~NetworkLock();

  /// Must not be asked by the holder itself. 0 stands for a process that we cannot see.
  static std::optional<pid_t> holder(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  Descriptor file_;
};

}  // namespace tiernet
