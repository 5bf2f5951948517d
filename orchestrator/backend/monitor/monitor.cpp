#include "orchestrator/backend/monitor/monitor.hpp"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include "orchestrator/backend/docker/image.hpp"
#include "orchestrator/backend/monitor/web.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

constexpr const char* kPrometheusImage = "prom/prometheus:v2.53.3";
constexpr const char* kGrafanaImage = "grafana/grafana:11.3.1";

/// Where Grafana's packages install it, unless its own variable says otherwise.
std::optional<std::filesystem::path> installed_grafana() {
  std::filesystem::path home = variable_or("GF_PATHS_HOME", "/usr/share/grafana");
  if (!find_program(home / "bin/grafana")) return std::nullopt;
  return home;
}

std::string url_encoded(const std::string& text) {
  std::string encoded;
  for (const char letter : text) {
    encoded +=
        absl::ascii_isalnum(letter) ? std::string(1, letter) : fmt::format("%{:02X}", int{letter});
  }
  return encoded;
}

}  // namespace

Monitor::Monitor(const DeployContext& context, bool in_containers)
    : context_(context),
      in_containers_(in_containers),
      folder_(absolute(context.options.folder) / "monitoring"),
      // So that scraping takes little of the CPU that a large network's routers share.
      interval_s_(1 + static_cast<int>(context.scenario.routers.size() / 50)) {
  if (!in_containers && !find_program("prometheus")) {
    throw std::runtime_error("--monitor needs Prometheus; run: apt-get install prometheus");
  }
  const std::string image =
      variable_or("TIERNET_GRAFANA_IMAGE", installed_grafana() ? "none" : kGrafanaImage);
  if (image != "none" && (in_containers || succeeds({"docker", "version"}))) grafana_image_ = image;
}

void Monitor::start(const std::string& run, const std::vector<Address>& targets,
                    const std::string& network) {
  run_ = run;
  network_ = network;
  const auto& tell = context_.settings.tell;
  write_text(folder_ / "prometheus/prometheus.yml", configuration(targets));
  unpack_embedded("deploy/grafana/", folder_ / "grafana/provisioning/");
  unpack_embedded("dashboards/", folder_ / "grafana/dashboards/");
  start_prometheus();
  prometheus_->await_page("/-/ready", context_.options.interrupted);
  try {
    start_grafana();
    grafana_->await_page("/api/health", context_.options.interrupted);
  } catch (const std::runtime_error& error) {
    if (context_.options.interrupted()) throw;
    grafana_.reset();
    tell("warning", fmt::format("carrying on without Grafana: {}", error.what()));
  }
  if (!await_all_targets("up == 1", context_.options.interrupted)) {
    tell("warning",
         fmt::format("Prometheus does not reach every router; see {}/targets", prometheus_url()));
  }
  tell("Prometheus", prometheus_url());
  if (grafana_) tell("Grafana", grafana_url());
}

std::string Monitor::configuration(const std::vector<Address>& targets) const {
  std::string text =
      fmt::format(R"(global:
  scrape_interval: {}s
scrape_configs:
  - job_name: tiernet
    static_configs:
      - labels: {{run: {}}}
        targets:
)",
                  interval_s_, in_quotes(fmt::format("{}-{}", context_.scenario.name, run_)));
  for (const Address& target : targets)
    text += fmt::format("          - {}\n", in_quotes(target.text()));
  return text;
}

std::filesystem::path Monitor::log_of(const std::string& server) const {
  return context_.options.folder / "logs" / (server + ".log");
}

std::string Monitor::prometheus_image() const {
  const DockerEngine engine;
  std::string image = variable_or("TIERNET_PROMETHEUS_IMAGE");
  if (const auto program = find_program("prometheus"); program && image.empty()) {
    return PackedImage{*program, "prometheus", {"/prometheus"}}.load_into(engine, run_);
  }
  if (image.empty()) image = kPrometheusImage;
  try {
    engine.pull(image, context_.options.interrupted);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        fmt::format("cannot get {} ({}); run: apt-get install prometheus", image, error.what()));
  }
  return image;
}

void Monitor::start_prometheus() {
  const DeploySettings& settings = context_.settings;
  const auto flags = [](const std::string& configuration, const std::string& data,
                        const Address& listen) {
    return Words{"--config.file=" + configuration + "/prometheus.yml",
                 "--storage.tsdb.path=" + data, "--web.listen-address=" + listen.text()};
  };
  if (!in_containers_) {
    const Address listen{settings.publish, free_port(settings.publish)};
    prometheus_inside_ = settings.published(listen.port);
    prometheus_ = std::make_unique<ServerProcess>(
        ProcessSpec{.command = Words{"prometheus"} +
                               flags(folder_ / "prometheus", folder_ / "data", listen),
                    .log = log_of("prometheus")},
        prometheus_inside_);
    return;
  }
  const Address listen{"0.0.0.0", 9090};
  auto container = std::make_unique<ServerContainer>(
      ServerContainer::Spec{
          .run = run_,
          .name = "prometheus",
          .network = network_,
          .port = listen.port,
          .arguments = Words{"--", prometheus_image()} +
                       flags(ServerContainer::kConfiguration, "/prometheus/data", listen),
          .configuration = folder_ / "prometheus",
          .log = log_of("prometheus"),
          .data_inside = "/prometheus/data",
          .data_outside = folder_ / "data"},
      settings);
  prometheus_inside_ = container->inner_address();
  prometheus_ = std::move(container);
}

void Monitor::start_grafana() {
  if (!grafana_image_.empty()) return start_grafana_container();
  if (const auto home = installed_grafana()) return start_grafana_program(*home);
  throw std::runtime_error("it is not installed, and no image of it can be used");
}

/// Anyone who can reach it may look, and nobody may sign in.
std::map<std::string, std::string> Monitor::grafana_settings(const std::string& folder,
                                                             const Address& listen,
                                                             const Address& prometheus) const {
  return {{"GF_SERVER_HTTP_ADDR", listen.host},
          {"GF_SERVER_HTTP_PORT", std::to_string(listen.port)},
          {"GF_PATHS_PROVISIONING", folder + "/provisioning"},
          {"GF_AUTH_ANONYMOUS_ENABLED", "true"},
          {"GF_AUTH_BASIC_ENABLED", "false"},
          {"GF_AUTH_DISABLE_LOGIN_FORM", "true"},
          {"GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION", "true"},
          {"GF_ANALYTICS_REPORTING_ENABLED", "false"},
          {"GF_ANALYTICS_CHECK_FOR_UPDATES", "false"},
          {"GF_DASHBOARDS_MIN_REFRESH_INTERVAL", "1s"},
          {"GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH", folder + "/dashboards/overview.json"},
          {"TIERNET_DASHBOARDS", folder + "/dashboards"},
          {"TIERNET_PROMETHEUS_URL", "http://" + prometheus.text()},
          {"TIERNET_SCRAPE_INTERVAL", fmt::format("{}s", interval_s_)}};
}

void Monitor::start_grafana_program(const std::filesystem::path& home) {
  const Address listen{context_.settings.publish, free_port(context_.settings.publish)};
  auto variables = grafana_settings(folder_ / "grafana", listen, prometheus_->address());
  const std::filesystem::path state = make_private_folder(run_, "grafana");
  for (const char* name : {"DATA", "LOGS", "PLUGINS"})
    variables[fmt::format("GF_PATHS_{}", name)] = state / name;
  grafana_ = std::make_unique<ServerProcess>(
      ProcessSpec{.command = {home / "bin/grafana", "server", "--homepath", home},
                  .variables = variables,
                  .log = log_of("grafana")},
      context_.settings.published(listen.port));
}

void Monitor::start_grafana_container() {
  const DockerEngine engine;
  if (!engine.has_image(grafana_image_))
    context_.settings.tell("note", "pulling " + grafana_image_);
  engine.pull(grafana_image_, context_.options.interrupted);
  const std::string& publish = context_.settings.publish;
  const Address listen =
      in_containers_ ? Address{"0.0.0.0", 3000} : Address{publish, free_port(publish)};
  Words arguments;
  for (const auto& [name, value] :
       grafana_settings(ServerContainer::kConfiguration, listen, prometheus_inside_)) {
    arguments.push_back(fmt::format("--env={}={}", name, value));
  }
  grafana_ = std::make_unique<ServerContainer>(
      ServerContainer::Spec{.run = run_,
                            .name = "grafana",
                            .network = network_,
                            .port = listen.port,
                            .arguments = arguments + Words{"--", grafana_image_},
                            .configuration = folder_ / "grafana",
                            .log = log_of("grafana")},
      context_.settings);
}

std::string Monitor::ask(const std::string& query) const {
  // The one result ends in [TIME,"VALUE"], and has no labels.
  const std::string reply =
      fetch_page(prometheus_->address(), "/api/v1/query?query=" + url_encoded(query)).value_or("");
  const std::size_t end = reply.rfind("\"]");
  if (end == std::string::npos) return "";
  const std::size_t start = reply.rfind('"', end - 1) + 1;
  return reply.substr(start, end - start);
}

bool Monitor::await_all_targets(const std::string& condition,
                                const InterruptCheck& interrupted) const {
  const std::string all = std::to_string(context_.scenario.routers.size());
  return poll_until([&] { return ask(fmt::format("count({})", condition)) == all; },
                    std::chrono::seconds(20 + 3 * interval_s_), interrupted,
                    std::chrono::milliseconds(100));
}

void Monitor::catch_up() const {
  // By Prometheus's clock, which may not be ours.
  const std::string now = ask("time()");
  if (now.empty() || !await_all_targets("timestamp(up) > " + now, {})) {
    context_.settings.tell("warning", "Prometheus has missed the last counts of the run");
  }
}

void Monitor::stop() {
  grafana_.reset();
  prometheus_.reset();
}

}  // namespace tiernet
