#include "orchestrator/backend/deployment/network_record.hpp"

#include <algorithm>
#include <fstream>

#include <absl/strings/ascii.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "orchestrator/backend/tools/files.hpp"

namespace tiernet {
namespace {

constexpr int kNetworkFormat = 1;
constexpr const char* kLockFile = "network.lock";

NetworkRecord parse_record(const nlohmann::ordered_json& json) {
  if (json.at("format") != kNetworkFormat) throw std::runtime_error("it is from a newer tiernet");
  NetworkRecord record{.run = json.at("run"),
                       .backend = json.at("backend"),
                       .from_up = json.at("from_up"),
                       .removed = json.at("removed"),
                       .cache_folders = json.at("cache_folders"),
                       .uses_docker = json.at("uses_docker"),
                       .docker_host = json.at("docker_host"),
                       .other_engines = json.at("other_engines"),
                       .prometheus_url = json.at("prometheus"),
                       .grafana_url = json.at("grafana")};
  // What is removed is found by this, so a shorter one would match other runs.
  if (record.run.size() != 8 || !std::ranges::all_of(record.run, absl::ascii_isxdigit)) {
    throw std::runtime_error("`run` is not eight hexadecimal digits");
  }
  for (const auto& router : json.at("routers")) {
    record.routers.push_back(
        {router.at("name"), Address::parse(router.at("control").get<std::string>()),
         Address::parse(router.at("metrics").get<std::string>()), router.value("restarts", false),
         router.value("down", false), router.value("lost", std::vector<FaceId>{})});
  }
  return record;
}

}  // namespace

std::filesystem::path NetworkRecord::file_in(const std::filesystem::path& folder) {
  return folder / "network.json";
}

std::optional<NetworkRecord> NetworkRecord::read(const std::filesystem::path& folder) {
  std::ifstream in(file_in(folder));
  if (!in && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
  try {
    if (!in) throw std::system_error(errno, std::generic_category());
    return parse_record(nlohmann::ordered_json::parse(in));
  } catch (const std::exception& error) {
    throw InputError(file_in(folder).string(), 0, fmt::format("cannot be read: {}", error.what()));
  }
}

void NetworkRecord::write(const std::filesystem::path& folder) const {
  nlohmann::ordered_json json{{"format", kNetworkFormat},
                              {"run", run},
                              {"backend", backend},
                              {"from_up", from_up},
                              {"removed", removed},
                              {"cache_folders", cache_folders},
                              {"uses_docker", uses_docker},
                              {"docker_host", docker_host},
                              {"other_engines", other_engines},
                              {"prometheus", prometheus_url},
                              {"grafana", grafana_url},
                              {"routers", nlohmann::ordered_json::array()}};
  for (const Router& router : routers) {
    json["routers"].push_back({{"name", router.name},
                               {"control", router.control.text()},
                               {"metrics", router.metrics.text()},
                               {"restarts", router.restarts},
                               {"down", router.down},
                               {"lost", router.lost}});
  }
  replace_text(file_in(folder),
               json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n');
}

void NetworkRecord::keep_credentials(const Credentials& credentials) const {
  write_text(make_private_folder(run, "private") / "credentials", credentials.text());
}

Credentials NetworkRecord::credentials() const {
  std::string line;
  if (!std::getline(std::ifstream(private_folder(run, "private") / "credentials"), line)) {
    throw std::runtime_error(
        "cannot read this network's secret; run this as the user who started it");
  }
  return Credentials::parse(line);
}

NetworkLock::NetworkLock(const std::filesystem::path& folder)
    : path_(folder / kLockFile),
      file_(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666),
            "cannot write " + path_.string()) {
  const struct flock whole{.l_type = F_WRLCK};
  if (fcntl(file_.get(), F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES)) {
    throw InputError(folder.string(), 0, "another tiernet is using this folder");
  }
}

NetworkLock::~NetworkLock() { unlink(path_.c_str()); }

std::optional<pid_t> NetworkLock::holder(const std::filesystem::path& folder) {
  const int file = open((folder / kLockFile).c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return std::nullopt;
  struct flock whole{.l_type = F_WRLCK};
  const bool held = fcntl(file, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
  close(file);
  return held ? std::optional(whole.l_pid) : std::nullopt;
}

}  // namespace tiernet
