#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "orchestrator/backend/docker/engine.hpp"

namespace tiernet {

/// Prometheus or Grafana, which runs until this object goes.
class MonitorServer {
 public:
  virtual ~MonitorServer() = default;

  /// Throws unless it serves `path` within two minutes.
  void await_page(const std::string& path, const InterruptCheck& interrupted);
  [[nodiscard]] const Address& address() const { return address_; }
  [[nodiscard]] std::string url() const { return "http://" + address_.text(); }

 protected:
  MonitorServer(Address address, std::filesystem::path log)
      : address_(std::move(address)), log_(std::move(log)) {}
  virtual bool has_ended() = 0;

  Address address_;
  std::filesystem::path log_;
};

class ServerProcess final : public MonitorServer {
 public:
  ServerProcess(const ProcessSpec& spec, Address address)
      : MonitorServer(std::move(address), spec.log), process_(spec) {}

 private:
  bool has_ended() override { return process_.has_ended(); }

  Process process_;
};

class ServerContainer final : public MonitorServer {
 public:
  /// Files are copied in and out, not mounted, so that the container's user does not matter.
  struct Spec {
    std::string run;
    std::string name;
    std::string network;     ///< Empty for the machine's own.
    std::uint16_t port = 0;  ///< That it listens on.
    Words arguments;         ///< Of `docker create`, ending with the image and its command.
    std::filesystem::path configuration;  ///< A folder, which appears as kConfiguration.
    std::filesystem::path log;
    std::string data_inside;  ///< If set, a folder that is saved to `data_outside` at the end.
    std::filesystem::path data_outside;
  };
  static constexpr const char* kConfiguration = "/tiernet";

  ServerContainer(Spec spec, const DeploySettings& settings);
  ServerContainer(const ServerContainer&) = delete;
  ServerContainer& operator=(const ServerContainer&) = delete;
  ~ServerContainer() override;

  /// Where other containers on its network reach it.
  [[nodiscard]] const Address& inner_address() const { return inner_address_; }

 private:
  bool has_ended() override { return !engine_.inspect({name_}).at(0).running; }

  Spec spec_;
  std::string name_;
  DockerEngine engine_;
  Address inner_address_;
};

}  // namespace tiernet
