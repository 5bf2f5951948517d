#include "orchestrator/backend/docker/engine.hpp"

#include <absl/strings/match.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace tiernet {
namespace {

Container read_container(const nlohmann::json& facts) {
  Container container{.id = facts.at("Id"), .running = facts.at("State").at("Running")};
  if (const auto& labels = facts.at("Config").at("Labels"); labels.is_object()) {
    container.service = labels.value("com.docker.compose.service", "");
  }
  const auto& settings = facts.at("NetworkSettings");
  if (const auto& networks = settings.at("Networks"); !networks.empty()) {
    container.network = networks.begin().key();
    container.address = networks.front().at("IPAddress");
  }
  for (const auto& port : settings.at("Ports").items()) {
    if (port.value().empty()) continue;
    container.published_ports[static_cast<std::uint16_t>(std::stoi(port.key()))] =
        static_cast<std::uint16_t>(std::stoi(port.value().front().value("HostPort", "0")));
  }
  return container;
}

}  // namespace

std::string DockerEngine::version() const {
  if (!find_program("docker")) {
    throw std::runtime_error(
        "Docker is not installed; run: apt-get install docker.io docker-compose");
  }
  try {
    return call({"version", "--format", "{{.Server.Version}}"}).at(0);
  } catch (const std::runtime_error& error) {
    if (absl::StrContains(error.what(), "permission denied")) {
      throw std::runtime_error(
          "this user may not use Docker; join the group 'docker', or use sudo");
    }
    const std::string host = host_.empty() ? variable_or("DOCKER_HOST") : host_;
    if (host.empty())
      throw std::runtime_error("Docker is not running; run: systemctl start docker");
    throw std::runtime_error(
        fmt::format("no Docker engine answers at {}; start it, or correct that address", host));
  }
}

void DockerEngine::check_ports_reachable(const DeploySettings& settings) const {
  const std::string endpoint =
      call({"context", "inspect", "--format", "{{.Endpoints.docker.Host}}"}).at(0);
  const bool is_local = endpoint.starts_with("unix:") || endpoint.starts_with("tcp://127.") ||
                        endpoint.starts_with("tcp://localhost");
  if (is_local || !settings.published(0).is_loopback()) return;
  throw std::runtime_error(fmt::format(
      "the Docker engine at {} is remote; run tiernet there, or give its address with --publish",
      endpoint));
}

Words DockerEngine::command(const Words& arguments) const {
  return (host_.empty() ? Words{"docker"} : Words{"docker", "--host=" + host_}) + arguments;
}

Words DockerEngine::call(const Words& arguments, const std::string& input) const {
  return lines_of(output_of({.command = command(arguments), .input = input}));
}

bool DockerEngine::has_image(const std::string& image) const {
  return succeeds(command({"image", "inspect", "--", image}));
}

void DockerEngine::pull(const std::string& image, const InterruptCheck& interrupted) const {
  if (!has_image(image)) output_of({.command = command({"pull", "--", image})}, interrupted);
}

void DockerEngine::create(const std::string& run, const std::string& name,
                          const Words& arguments) const {
  call(Words{"create", "--name", name, "--label", helper_label(run), "--cap-drop=ALL",
             "--security-opt=no-new-privileges"} +
       arguments);
}

std::vector<Container> DockerEngine::inspect(const Words& containers) const {
  std::vector<Container> found;
  if (containers.empty()) return found;
  const std::string text =
      output_of({.command = command(Words{"container", "inspect"} + containers)});
  for (const auto& facts : nlohmann::json::parse(text)) found.push_back(read_container(facts));
  return found;
}

void DockerEngine::save_log(const Words& arguments, const std::filesystem::path& file) const {
  Process process({.command = command(arguments), .log = file});
  poll_until([&] { return process.has_ended(); }, std::chrono::seconds(10));
}

void DockerEngine::remove_labelled(const std::string& label) const {
  const auto remove = [&](const Words& list, const Words& removal) {
    std::string problem;
    // The engine may be removing them itself, or still finishing what a killed run asked of it.
    const auto none_left = [&] {
      const Words found = call(list + Words{"--quiet", "--filter", "label=" + label});
      try {
        if (!found.empty()) call(removal + found);
      } catch (const std::runtime_error& error) {
        problem = error.what();
      }
      return found.empty();
    };
    if (!poll_until(none_left, std::chrono::minutes(1), {}, std::chrono::milliseconds(100))) {
      throw std::runtime_error(problem.empty() ? "Docker did not remove " + label : problem);
    }
  };
  remove({"ps", "--all"}, {"rm", "--force", "--volumes"});
  remove({"network", "ls"}, {"network", "rm"});
  remove({"volume", "ls"}, {"volume", "rm"});
}

std::string helper_label(const std::string& run) { return "tiernet.run=" + run; }

std::string publish_rule(const DeploySettings& settings, const std::string& ports) {
  const bool is_ipv6 = absl::StrContains(settings.publish, ':');
  return fmt::format("{}::{}", is_ipv6 ? '[' + settings.publish + ']' : settings.publish, ports);
}

Words BackgroundQuery::poll() {
  const auto now = std::chrono::steady_clock::now();
  if (!process_ && now >= next_) process_.emplace(ProcessSpec{.command = command_});
  if (!process_ || !process_->has_ended()) return {};
  Words answer = lines_of(process_->output());
  process_.reset();
  next_ = now + std::chrono::seconds(2);
  return answer;
}

}  // namespace tiernet
