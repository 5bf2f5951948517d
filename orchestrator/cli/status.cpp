#include <fmt/core.h>

#include "node/control/client.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/cli/folders.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/results/json.hpp"

namespace tiernet {
namespace {

ResultsJson ask_router(const NetworkRecord::Router& router, const Credentials& credentials) {
  if (router.down) return {{"state", "down"}};
  try {
    RouterClient client(router.control, credentials);
    if (!client.probe().ready) return {{"state", "waiting"}};
    const NodeReport report = client.status().report;
    std::uint64_t requests = 0;
    std::uint64_t hits = 0;
    std::uint64_t objects = 0;
    for (const Ledger& ledger : report.ledgers) {
      requests += ledger.forwarder.requests;
      for (const TierCounters& tier : ledger.tiers) hits += tier.hits;
    }
    for (const TierState& tier : report.tiers) objects += tier.objects;
    return {{"state", "ready"}, {"requests", requests}, {"hits", hits}, {"objects", objects}};
  } catch (const std::runtime_error&) {
    return {{"state", "unreachable"}};
  }
}

class StatusCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"status",
            "Show a network and its routers; exit 0 only if it is up",
            {{"DIR", "", "The network's folder", &folder_},
             {"--json", "", "Print JSON for a script to read", &json_}},
            {"tiernet status net"}};
  }

  int execute() override {
    const ResultsJson status = gather(network_in(folder_).value_or(NetworkRecord{.removed = true}));
    json_ ? fmt::print("{}\n", to_text(status)) : print(status);
    return status["state"] == "up" || status["state"] == "running" ? kExitDone : kExitFailed;
  }

 private:
  [[nodiscard]] ResultsJson gather(const NetworkRecord& record) const {
    ResultsJson status{{"state", record.removed ? "down" : "crashed"},
                       {"backend", record.backend},
                       {"run", record.run},
                       {"routers", ResultsJson::array()}};
    const std::optional<pid_t> owner = NetworkLock::holder(folder_);
    if (!owner) return status;
    status["pid"] = *owner;
    status["state"] = record.routers.empty() ? "starting" : record.from_up ? "up" : "running";
    if (!record.prometheus_url.empty()) status["prometheus"] = record.prometheus_url;
    if (!record.grafana_url.empty()) status["grafana"] = record.grafana_url;
    for (const NetworkRecord::Router& router : record.routers) {
      ResultsJson entry{{"name", router.name},
                        {"control", router.control.text()},
                        {"metrics", router.metrics.text()}};
      if (record.from_up) {
        entry.update(ask_router(router, record.credentials()));
        if (entry["state"] != "ready") status["state"] = "degraded";
      }
      status["routers"].push_back(std::move(entry));
    }
    return status;
  }

  void print(const ResultsJson& status) const {
    const std::string state = status["state"];
    fmt::print("{}: {}", printable(folder_), state);
    if (state == "crashed")
      fmt::print("; remove what is left with: tiernet down {}", printable(folder_));
    if (status["routers"].empty()) return fmt::print("\n");

    TextRows rows{{"router", "state", "control", "metrics", "requests", "hits", "objects"}};
    for (const ResultsJson& router : status["routers"]) {
      auto& row = rows.emplace_back(rows.front());
      row[0] = "name";
      for (std::string& cell : row) {
        const ResultsJson value = router.value(cell, ResultsJson("-"));
        cell = value.is_number() ? format_count(value.get<double>())
                                 : printable(value.get<std::string>());
      }
    }
    fmt::print(" on {}\n{}", printable(status.value("backend", "")), format_columns(rows, 4));
    if (status.contains("prometheus"))
      fmt::print("Prometheus: {}\n", printable(status.value("prometheus", "")));
    if (status.contains("grafana"))
      fmt::print("Grafana: {}\n", printable(status.value("grafana", "")));
  }

  std::string folder_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_status_command() { return std::make_unique<StatusCommand>(); }

}  // namespace tiernet
