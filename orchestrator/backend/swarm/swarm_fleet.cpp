#include "orchestrator/backend/swarm/swarm_fleet.hpp"

#include <algorithm>

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/backend/docker/image.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

using namespace std::chrono_literals;

constexpr std::uint16_t kFirstRelayPort = 7000;

std::string stack_label(const std::string& run) {
  return "com.docker.stack.namespace=" + run_name(run);
}

std::string swarm_fact(const DockerEngine& engine, const std::string& name) {
  const Words lines = engine.call({"info", "--format", "{{.Swarm." + name + "}}"});
  return lines.empty() ? "" : lines.front();
}

/// A swarm's own choice, a /24, holds a small network only. The run's digits keep two apart.
std::string subnet_setting(const std::string& run, std::size_t routers) {
  if (routers <= 200) return "";
  return fmt::format("    ipam: {{config: [{{subnet: 10.{}.{}.0/20}}]}}\n",
                     128 + std::stoi(run.substr(0, 2), nullptr, 16) / 2,
                     16 * std::stoi(run.substr(2, 1), nullptr, 16));
}

}  // namespace

SwarmFleet::SwarmFleet(const DeployContext& context) : ContainerFleet(context) {
  Words names;
  for (const RouterConfig& router : context.scenario.routers) names.push_back(router.name);
  placements_ = place_routers(context.settings.placements, names);
  if (swarm_fact(engine_, "ControlAvailable") != "true") {
    throw std::runtime_error(
        "this Docker engine manages no swarm; run tiernet on a manager, or run: docker swarm init");
  }
  choose_nodes();
  check_placements();
}

/// With no registry, a router can only go where we can put its image.
void SwarmFleet::choose_nodes() {
  Words others = engine_.call({"node", "ls", "--quiet"});
  const Words all = others;
  std::erase(others, swarm_fact(engine_, "NodeID"));
  for (const std::string& host : context_.settings.engines) {
    const DockerEngine worker(host);
    std::ignore = worker.version();
    const std::string id = swarm_fact(worker, "NodeID");
    if (std::ranges::count(all, id) == 0) {
      throw InputError(
          fmt::format("--engine {}: it is not in this swarm; see docker swarm join", host));
    }
    std::erase(others, id);
  }
  if (context_.settings.image.empty()) nodes_without_image_ = others;
}

void SwarmFleet::check_placements() const {
  for (const NodeLabels& labels : std::set(placements_.begin(), placements_.end())) {
    if (labels.empty()) continue;
    Words query{"node", "ls", "--quiet"};
    for (const auto& [key, value] : labels)
      query.push_back(fmt::format("--filter=node.label={}={}", key, value));
    const Words nodes = engine_.call(query);
    const std::string wanted = absl::StrJoin(labels, " and ", absl::PairFormatter("="));
    if (nodes.empty()) {
      throw InputError(fmt::format(
          "--place: no swarm node has {}; run: docker node update --label-add LABEL=VALUE NODE",
          wanted));
    }
    const auto lacks_image = [&](const std::string& id) {
      return std::ranges::count(nodes_without_image_, id) > 0;
    };
    if (std::ranges::all_of(nodes, lacks_image)) {
      throw InputError(fmt::format(
          "--place: no swarm node with {} can get the routers' image; add --engine or --image",
          wanted));
    }
  }
}

void SwarmFleet::launch(const std::string& run, const Credentials& credentials) {
  run_ = run;
  credentials_ = credentials;
  network_ = run_name(run) + "_routers";
  distribute_image();
  const std::filesystem::path file = context_.options.folder / "stack.yaml";
  write_text(file, stack_file());
  stop_if_interrupted();
  engine_.call({"secret", "create", "--label", stack_label(run), run_name(run), "-"},
               credentials.text());
  engine_.call({"stack", "deploy", "--compose-file=" + file.string(),
                context_.settings.image.empty() ? "--resolve-image=never" : "--with-registry-auth",
                run_name(run)});
  deployed_ = true;
  if (!poll_until([this] { return locate_routers(); }, 10min, context_.options.interrupted,
                  300ms)) {
    throw std::runtime_error("the swarm did not start every router within 10 minutes");
  }
  start_relay();
  exits_.emplace(engine_.command({"stack", "ps", "--no-trunc", "--filter=desired-state=shutdown",
                                  "--format={{.Name}}\t{{.Error}}", run_name(run)}));
}

void SwarmFleet::distribute_image() {
  image_ = context_.settings.image;
  if (!image_.empty()) return engine_.pull(image_, context_.options.interrupted);
  const PackedImage packed = router_image(context_.scenario);
  image_ = packed.load_into(engine_, run_);
  for (const std::string& host : context_.settings.engines) {
    stop_if_interrupted();
    std::ignore = packed.load_into(DockerEngine(host), run_);
  }
  if (nodes_without_image_.empty()) return;
  context_.settings.tell("note",
                         fmt::format("{} of the swarm's nodes cannot get the routers' image, and "
                                     "will stay idle; add --engine or --image",
                                     nodes_without_image_.size()));
}

std::string SwarmFleet::service(NodeId node) const {
  constexpr const char* kService = R"(  {}:
    <<: *router
    volumes: [{}]
    deploy:
      endpoint_mode: dnsrr
      restart_policy: {{condition: none}}
      placement: {{constraints: [{}]}}
)";
  // A volume with no name goes with its task, on whichever machine that ran.
  Words volumes;
  for (const auto& [tier_path, target, keep] : tier_mounts(node)) {
    volumes.push_back(tier_path.empty() ? fmt::format("{{type: volume, target: {}}}", target)
                                        : compose_bind(tier_path, target));
  }
  Words constraints;
  for (const auto& [key, value] : placements_[node]) {
    constraints.push_back(compose_text(fmt::format("node.labels.{} == {}", key, value)));
  }
  for (const std::string& id : nodes_without_image_) constraints.push_back("node.id != " + id);
  return fmt::format(kService, label_of(node), absl::StrJoin(volumes, ", "),
                     absl::StrJoin(constraints, ", "));
}

std::string SwarmFleet::stack_file() const {
  constexpr const char* kStack =
      R"(# The stack of one run. Its secret is made beforehand, and goes with it.
version: "3.8"

{}  secrets: [credentials]

services:
{}
networks:
  routers:
    driver: overlay
    attachable: true
{}
secrets:
  credentials: {{external: true, name: {}}}
)";
  std::string services;
  for (NodeId node = 0; node < router_count(); ++node) services += service(node);
  return fmt::format(kStack, router_template("/run/secrets/credentials", false), services,
                     subnet_setting(run_, router_count()), run_name(run_));
}

std::string SwarmFleet::service_name(NodeId node) const {
  return fmt::format("{}_{}", run_name(run_), label_of(node));
}

/// A task is called STACK_SERVICE.1.
std::optional<NodeId> SwarmFleet::node_of_task(const std::string& name) const {
  const std::size_t start = name.find('_') + 1;
  return node_labelled(name.substr(start, name.find('.') - start));
}

/// Whether every router's container has started. It need not be healthy yet.
bool SwarmFleet::locate_routers() {
  const Words tasks = engine_.call(
      {"stack", "ps", "--no-trunc",
       "--format={{.ID}}\t{{.Name}}\t{{.Node}}\t{{.CurrentState}}\t{{.Error}}", run_name(run_)});
  Words started(router_count());
  for (const std::string& line : tasks) {
    const Words fields = absl::StrSplit(line, '\t');
    const auto node = fields.size() == 5 ? node_of_task(fields[1]) : std::nullopt;
    if (!node) continue;
    if (!fields[4].empty()) {
      throw std::runtime_error(fmt::format("the swarm could not start router '{}': {}",
                                           context_.scenario.routers[*node].name, fields[4]));
    }
    if (!fields[3].starts_with("Starting") && !fields[3].starts_with("Running")) continue;
    started[*node] = fields[0];
    nodes_used_.insert(fields[2]);
  }
  if (std::ranges::count(started, "") > 0) return false;

  const Words addresses =
      engine_.call(Words{"inspect", "--type=task",
                         "--format={{index (index .NetworksAttachments 0).Addresses 0}}"} +
                   started);
  for (NodeId node = 0; node < router_count(); ++node) {
    places_[node].address = addresses.at(node).substr(0, addresses[node].find('/'));
  }
  return true;
}

void SwarmFleet::start_relay() {
  const std::string name = run_name(run_) + "-relay";
  const std::string ports =
      fmt::format("{}-{}", kFirstRelayPort, kFirstRelayPort + 2 * router_count() - 1);
  Words arguments{
      "--read-only", "--network", network_, "--publish", publish_rule(context_.settings, ports),
      "--",          image_};
  std::uint16_t port = kFirstRelayPort;
  for (const RouterPlace& place : places_) {
    for (const std::uint16_t target : {kControlPort, kMetricsPort}) {
      arguments.push_back(fmt::format("--relay=0.0.0.0:{}={}:{}", port++, place.address, target));
    }
  }
  engine_.create(run_, name, arguments);
  engine_.call({"start", name});
  const Container relay = engine_.inspect({name}).at(0);
  if (!relay.running) throw std::runtime_error("the relay to the swarm's routers did not start");
  port = kFirstRelayPort;
  for (RouterPlace& place : places_) {
    place.published_control = relay.published_ports.at(port++);
    place.published_metrics = relay.published_ports.at(port++);
  }
}

std::optional<RouterExit> SwarmFleet::find_exit() {
  for (const std::string& line : exits_->poll()) {
    const std::pair<std::string, std::string> task = absl::StrSplit(line, '\t');
    if (const auto node = node_of_task(task.first)) {
      return RouterExit{*node, task.second.empty() ? "has ended" : "has ended: " + task.second};
    }
  }
  return std::nullopt;
}

/// Gives the routers whose logs it saved.
std::set<NodeId> SwarmFleet::save_logs_of(const DockerEngine& engine) const {
  std::set<NodeId> saved;
  try {
    for (const std::string& name : engine.call(
             {"ps", "--all", "--format={{.Names}}", "--filter=label=" + stack_label(run_)})) {
      const auto node = node_of_task(name);
      if (!node) continue;
      engine.save_log({"logs", name}, router_log(context_.scenario, context_.options, *node));
      saved.insert(*node);
    }
  } catch (const std::runtime_error&) {
    return saved;  // The swarm may still reach an engine that we cannot.
  }
  return saved;
}

/// A swarm sometimes ends a service's log early, so it is asked only for what no engine gave.
void SwarmFleet::save_logs() const {
  std::set<NodeId> saved = save_logs_of(engine_);
  for (const std::string& host : context_.settings.engines) {
    saved.merge(save_logs_of(DockerEngine(host)));
  }
  // A router that never started has no log, so the further tries are counted over all routers.
  int tries_left = 20;
  for (NodeId node = 0; node < router_count(); ++node) {
    if (saved.contains(node)) continue;
    const std::filesystem::path log = router_log(context_.scenario, context_.options, node);
    std::error_code ignored;
    do {
      engine_.save_log({"service", "logs", "--raw", service_name(node)}, log);
    } while (std::filesystem::file_size(log, ignored) == 0 && tries_left-- > 0);
  }
}

void SwarmFleet::remove() {
  exits_.reset();
  close_tiers();
  if (deployed_) save_logs();
  if (!run_.empty()) remove_stack(engine_, context_.settings.engines, run_);
}

std::map<std::string, std::string> SwarmFleet::environment() const {
  auto facts = ContainerFleet::environment();
  facts["swarm_nodes"] = std::to_string(nodes_used_.size());
  return facts;
}

void remove_stack(const DockerEngine& manager, const Words& workers, const std::string& run) {
  const std::string filter = "--filter=label=" + stack_label(run);
  manager.remove_labelled(helper_label(run));
  for (const char* kind : {"service", "secret"}) {
    const Words found = manager.call({kind, "ls", "--quiet", filter});
    if (!found.empty()) manager.call(Words{kind, "rm"} + found);
  }
  std::vector<DockerEngine> engines(workers.begin(), workers.end());
  engines.insert(engines.begin(), manager);
  for (const DockerEngine& engine : engines) engine.remove_labelled(stack_label(run));
}

}  // namespace tiernet
