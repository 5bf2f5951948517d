#include "orchestrator/backend/docker/compose_fleet.hpp"

#include <algorithm>

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/backend/docker/image.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

constexpr const char* kComposeHeading =
    R"(# One container for each router. To start them by hand, and then run the scenario on them:
#
#   docker compose --file compose.yaml up --detach
#   tiernet run scenario.yaml --backend docker --attach compose.yaml
version: "3.8"

)";

Words find_compose() {
  if (succeeds({"docker", "compose", "version"})) return {"docker", "compose"};
  if (find_program("docker-compose")) return {"docker-compose"};
  throw std::runtime_error("Docker Compose is not installed; run: apt-get install docker-compose");
}

}  // namespace

ComposeFleet::ComposeFleet(const DeployContext& context)
    : ContainerFleet(context), compose_command_(find_compose()) {}

void ComposeFleet::launch(const std::string& run, const Credentials& credentials) {
  run_ = run;
  credentials_ = credentials;
  if (attached()) {
    compose_command_ = compose_command_ + Words{"--file=" + context_.settings.attach};
  } else {
    create_containers();
  }
  find_containers();
  hand_over_credentials();
  stop_if_interrupted();

  // A router is configured once in its life, so the user's containers start afresh.
  Words start{attached() ? "restart" : "start"};
  for (NodeId node = 0; node < router_count(); ++node) start.push_back(label_of(node));
  compose(start);
  locate_routers();
  exits_.emplace(engine_.command(
      Words{"container", "inspect", "--format", "{{.State.Running}} {{.State.ExitCode}} {{.Id}}"} +
      containers_));
}

Words ComposeFleet::compose(const Words& arguments) const {
  // A busy engine takes longer over many containers than Compose waits by default.
  return lines_of(output_of(
      {.command = compose_command_ + arguments, .variables = {{"COMPOSE_HTTP_TIMEOUT", "600"}}}));
}

/// The containers' user may not write to the user's folder itself.
std::filesystem::path ComposeFleet::folder_for(const TierMount& mount) const {
  return std::filesystem::absolute(mount.tier_path) /
         (mount.keep ? "tiernet-kept/containers" : run_name(run_));
}

std::string ComposeFleet::compose_file() const {
  std::string services;
  std::string volumes = "  credentials:\n";
  for (NodeId node = 0; node < router_count(); ++node) {
    const std::string label = label_of(node);
    services += fmt::format("  {}:\n    <<: *router\n    volumes:\n      - credentials:{}\n", label,
                            kCredentialsFolder);
    for (std::size_t ordinal = 0; const TierMount& mount : tier_mounts(node)) {
      const std::string volume = fmt::format("{}-tier{}", label, ordinal++);
      if (mount.tier_path.empty()) volumes += fmt::format("  {}:\n", volume);
      services += fmt::format("      - {}\n", mount.tier_path.empty()
                                                  ? fmt::format("{}:{}", volume, mount.target)
                                                  : compose_bind(folder_for(mount), mount.target));
    }
  }
  return fmt::format(
      "{}{}  security_opt: [no-new-privileges]\n  ports: [\"{}\", \"{}\"]\n\n"
      "services:\n{}\nnetworks:\n  routers:\n\nvolumes:\n{}",
      kComposeHeading, router_template(fmt::format("{}/run", kCredentialsFolder), true),
      publish_rule(context_.settings, std::to_string(kControlPort)),
      publish_rule(context_.settings, std::to_string(kMetricsPort)), services, volumes);
}

void ComposeFleet::create_containers() {
  image_ = context_.settings.image;
  if (image_.empty()) image_ = router_image(context_.scenario).load_into(engine_, run_);
  engine_.pull(image_, context_.options.interrupted);
  for (NodeId node = 0; node < router_count(); ++node) {
    for (const TierMount& mount : tier_mounts(node)) {
      if (mount.tier_path.empty()) continue;
      const auto folder = folder_for(mount);
      std::filesystem::create_directories(folder);
      // Its files have known names, so other users must not be able to put theirs there first.
      if (mount.keep) permissions(folder.parent_path(), std::filesystem::perms::owner_all);
      std::filesystem::permissions(folder, static_cast<std::filesystem::perms>(01733));
    }
  }
  const std::filesystem::path file = context_.options.folder / "compose.yaml";
  write_text(file, compose_file());
  compose_command_ =
      compose_command_ + Words{"--file=" + file.string(), "--project-name=" + run_name(run_)};
  stop_if_interrupted();
  compose({"up", "--no-start"});
}

void ComposeFleet::find_containers() {
  Words found(router_count());
  for (const Container& container : engine_.inspect(compose({"ps", "--all", "--quiet"}))) {
    if (const auto node = node_labelled(container.service)) found[*node] = container.id;
  }
  if (const auto missing = std::ranges::find(found, ""); missing != found.end()) {
    throw std::runtime_error(fmt::format("the service {} has no container; run: {} up --detach",
                                         label_of(static_cast<NodeId>(missing - found.begin())),
                                         absl::StrJoin(compose_command_, " ")));
  }
  containers_ = std::move(found);
}

/// Into the volume that all routers share. `docker inspect` would show a variable.
void ComposeFleet::hand_over_credentials() const {
  const ScratchFolder scratch(run_, "handover");
  const std::filesystem::path file = scratch.path() / "run";
  write_text(file, credentials_.text());
  make_readable_by_all(file);
  engine_.call({"cp", file, fmt::format("{}:{}", containers_.front(), kCredentialsFolder)});
}

void ComposeFleet::locate_routers() {
  for (NodeId node = 0; Container & container : engine_.inspect(containers_)) {
    places_[node] = {container.address, container.published_ports[kControlPort],
                     container.published_ports[kMetricsPort]};
    if (!container.running) {
      throw std::runtime_error(
          fmt::format("the service {} did not start; see {}", container.service,
                      router_log(context_.scenario, context_.options, node).string()));
    }
    if (places_[node].published_control == 0) {
      throw InputError(
          context_.settings.attach, 0,
          fmt::format("the service {} must publish port {}", container.service, kControlPort));
    }
    network_ = container.network;
    ++node;
  }
}

std::optional<RouterExit> ComposeFleet::find_exit() {
  for (const std::string& line : exits_->poll()) {
    const Words fields = absl::StrSplit(line, ' ');
    if (fields.size() != 3 || fields[0] == "true") continue;
    const auto node = std::ranges::find(containers_, fields[2]) - containers_.begin();
    return RouterExit{static_cast<NodeId>(node), "exited with status " + fields[1]};
  }
  return std::nullopt;
}

void ComposeFleet::remove() {
  exits_.reset();
  if (!attached()) close_tiers();
  for (NodeId node = 0; node < containers_.size(); ++node) {
    engine_.save_log({"logs", containers_[node]},
                     router_log(context_.scenario, context_.options, node));
  }
  if (!run_.empty()) remove_compose_project(engine_, run_);
}

void remove_compose_project(const DockerEngine& engine, const std::string& run) {
  engine.remove_labelled("com.docker.compose.project=" + run_name(run));
}

}  // namespace tiernet
