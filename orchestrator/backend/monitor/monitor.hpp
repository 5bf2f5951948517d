#pragma once

#include <memory>
#include <string>
#include <vector>

#include "orchestrator/backend/monitor/server.hpp"

namespace tiernet {

/// Prometheus and Grafana for one run. Their files go to monitoring/ in the results folder.
class Monitor {
 public:
  /// Throws if there is no Prometheus to start. Containers are for routers in containers.
  Monitor(const DeployContext& context, bool in_containers);

  /// Whether start() may make containers.
  [[nodiscard]] bool uses_docker() const { return in_containers_ || !grafana_image_.empty(); }

  /// Returns once every target has been scraped. `network` is the routers' Docker network, if any.
  void start(const std::string& run, const std::vector<Address>& targets,
             const std::string& network);
  /// Waits for one more scrape of every target, so that Prometheus has the final counts.
  void catch_up() const;
  void stop();

  /// Empty if it is not running.
  [[nodiscard]] std::string prometheus_url() const { return prometheus_ ? prometheus_->url() : ""; }
  [[nodiscard]] std::string grafana_url() const { return grafana_ ? grafana_->url() : ""; }

 private:
  [[nodiscard]] std::filesystem::path log_of(const std::string& server) const;
  [[nodiscard]] std::string configuration(const std::vector<Address>& targets) const;
  [[nodiscard]] std::string prometheus_image() const;
  void start_prometheus();
  void start_grafana();
  void start_grafana_program(const std::filesystem::path& home);
  void start_grafana_container();
  [[nodiscard]] std::map<std::string, std::string> grafana_settings(
      const std::string& folder, const Address& listen, const Address& prometheus) const;
  /// The value of a query with one result, or "".
  [[nodiscard]] std::string ask(const std::string& query) const;
  bool await_all_targets(const std::string& condition, const InterruptCheck& interrupted) const;

  DeployContext context_;
  bool in_containers_;
  std::filesystem::path folder_;
  int interval_s_;
  std::string grafana_image_;  ///< Empty if Grafana does not come from one.
  std::string run_;
  std::string network_;
  Address prometheus_inside_;  ///< For a Grafana container.
  std::unique_ptr<MonitorServer> prometheus_;
  std::unique_ptr<MonitorServer> grafana_;
};

}  // namespace tiernet
