#include "orchestrator/backend/monitor/server.hpp"

#include <fmt/core.h>

#include "orchestrator/backend/monitor/web.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {

void MonitorServer::await_page(const std::string& path, const InterruptCheck& interrupted) {
  bool serves = false;
  poll_until([&] { return (serves = fetch_page(address_, path).has_value()) || has_ended(); },
             std::chrono::minutes(2), interrupted, std::chrono::milliseconds(200));
  if (!serves) {
    throw std::runtime_error(
        fmt::format("{} did not start; see {}", log_.stem().string(), log_.string()));
  }
}

ServerContainer::ServerContainer(Spec spec, const DeploySettings& settings)
    : MonitorServer(settings.published(spec.port), spec.log),
      spec_(std::move(spec)),
      name_(fmt::format("{}-{}", run_name(spec_.run), spec_.name)) {
  const Words joining = spec_.network.empty()
                            ? Words{"--network=host"}
                            : Words{"--network", spec_.network, "--publish",
                                    publish_rule(settings, std::to_string(spec_.port))};
  engine_.create(spec_.run, name_, joining + spec_.arguments);
  make_readable_by_all(spec_.configuration);
  engine_.call({"cp", spec_.configuration, fmt::format("{}:{}", name_, kConfiguration)});
  engine_.call({"start", name_});
  if (spec_.network.empty()) return;
  Container container = engine_.inspect({name_}).at(0);
  address_.port = container.published_ports[spec_.port];
  inner_address_ = {container.address, spec_.port};
}

ServerContainer::~ServerContainer() {
  try {
    engine_.call({"stop", name_});
    engine_.save_log({"logs", name_}, log_);
    if (!spec_.data_inside.empty()) {
      engine_.call({"cp", fmt::format("{}:{}", name_, spec_.data_inside), spec_.data_outside});
    }
    engine_.call({"rm", "--volumes", name_});
  } catch (const std::exception& error) {
    // What is left goes later, with all else that has the run's label.
    std::fprintf(stderr, "warning: %s\n", error.what());
  }
}

}  // namespace tiernet
