#pragma once

#include <filesystem>
#include <memory>

#include "node/control/address.hpp"
#include "node/control/credentials.hpp"
#include "node/control/setup.hpp"

namespace tiernet {

struct DaemonOptions {
  RouterAddresses listen{{"127.0.0.1", 6363}, {"127.0.0.1", 6364}, {"127.0.0.1", 6365}};
  Credentials credentials;
  std::filesystem::path cache_folder = default_cache_folder();
  bool lifeline = false;  ///< Stop when standard input closes.
};

/// One real router: its sockets, its services and, once it is configured, its Engine.
class Daemon {
 public:
  /// Listens at once.
  explicit Daemon(DaemonOptions options);
  ~Daemon();

  /// With the ports that it got.
  [[nodiscard]] const RouterAddresses& addresses() const;

  /// Forwards on the calling thread until a Stop call, a signal or the end of the lifeline. The
  /// cache files are gone when it returns.
  void run();

 private:
  class Service;
  std::unique_ptr<Service> service_;
};

}  // namespace tiernet
