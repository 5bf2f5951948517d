#include <algorithm>

#include <fmt/core.h>

#include "common/error.hpp"
#include "node/control/file_client.hpp"
#include "node/transfer/publication.hpp"
#include "node/wire/foreign.hpp"
#include "node/wire/name.hpp"
#include "orchestrator/backend/deployment/publications.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/cli/interrupt.hpp"
#include "orchestrator/cli/parcel.hpp"
#include "orchestrator/cli/terminal.hpp"

// The commands that move files over a network that stays up.

namespace tiernet {
namespace {

class TransferCommand : public Command {
 public:
  int execute() final {
    read_name();
    find_network();
    catch_interrupts();
    try {
      const Router& at = router_named(node_);
      if (at.down) throw std::runtime_error(fmt::format("a fault has ended router '{}'", at.name));
      transfer(at);
    } catch (const InputError&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(
          fmt::format("{}: {}", uri_, was_interrupted() ? "interrupted" : error.what()));
    }
    return kExitDone;
  }

 protected:
  using Router = NetworkRecord::Router;

  virtual void transfer(const Router& at) = 0;

  [[nodiscard]] const Router& router_named(const std::string& name) const {
    const auto found = std::ranges::find(network_.routers, name, &Router::name);
    if (found != network_.routers.end()) return *found;
    std::vector<std::string> names;
    names.reserve(network_.routers.size());
    for (const Router& router : network_.routers) names.push_back(router.name);
    if (name.empty()) throw InputError("--at NODE is required; " + suggest(name, names));
    throw InputError(fmt::format("--at: unknown node '{}'; {}", name, suggest(name, names)));
  }

  static void show(ProgressBar& bar, std::uint64_t done, std::uint64_t size) {
    if (!bar.enabled() || size == 0) return;
    const auto part = static_cast<double>(done);
    const auto whole = static_cast<double>(size);
    bar.show(part / whole, fmt::format("{} of {}", format_size(part), format_size(whole)));
  }

  std::string folder_;
  std::string node_;
  std::string file_;
  std::string uri_;
  Name name_;
  NetworkRecord network_;

 private:
  void read_name() {
    name_ = wire::parse_name(uri_);
    if (name_.empty() || name_.size() > Publication::kLongestName || wire::is_localhost(name_)) {
      throw InputError(fmt::format("expected a name of 1 to {} bytes, not under /localhost",
                                   Publication::kLongestName));
    }
  }

  void find_network() {
    const auto record = NetworkRecord::read(folder_);
    if (!record || !record->from_up || record->routers.empty() || !NetworkLock::holder(folder_)) {
      throw InputError(folder_, 0, "no network is up here; start one with `tiernet up`");
    }
    network_ = *record;
  }
};

class PutCommand final : public TransferCommand {
 public:
  CommandUsage usage() override {
    return {"put",
            "Publish a file or folder at a node of a network that is up",
            {{"DIR", "", "The network's folder", &folder_},
             {"FILE", "", "The file or folder", &file_},
             {"NAME", "", "Its NDN name", &uri_},
             {"--at", "NODE", "The node that serves it", &node_}},
            {"tiernet put net --at Seattle talk.mp4 /videos/talk"}};
  }

 private:
  void transfer(const Router& at) override {
    const OutgoingParcel parcel(file_);
    ProgressBar bar;
    std::uint64_t done = 0;
    const auto node = static_cast<NodeId>(&at - network_.routers.data());
    Publications(folder_, was_interrupted)
        .publish(node, name_, {parcel.size(), parcel.is_folder()}, [&](const auto& sink) {
          parcel.write([&](std::string_view bytes) {
            sink(bytes);
            show(bar, done += bytes.size(), parcel.size());
          });
        });
    bar.clear();
    fmt::print("{}: {} at {}\n", printable(uri_), format_size(static_cast<double>(done)),
               printable(at.name));
  }
};

class GetCommand final : public TransferCommand {
 public:
  CommandUsage usage() override {
    return {
        "get",
        "Fetch a published file or folder at a node of a network that is up",
        {{"DIR", "", "The network's folder", &folder_},
         {"NAME", "", "The NDN name that `put` gave it", &uri_},
         {"FILE", "", "Where to write it", &file_},
         {"--at", "NODE", "The node that asks for it", &node_},
         {"--timeout", "TIME", "Fail if nothing arrives for so long (default: 10s)", &timeout_}},
        {"tiernet get net --at Atlanta /videos/talk copy.mp4"}};
  }

 private:
  void transfer(const Router& at) override {
    const Duration patience = parse_duration(timeout_);
    if (patience <= Duration::zero()) throw InputError("--timeout: expected a time above 0");
    IncomingParcel parcel(file_);
    parcel.check_target(false);
    ProgressBar bar;
    FileFacts facts;
    std::uint64_t done = 0;
    const auto began = std::chrono::steady_clock::now();
    FileClient files(at.control, network_.credentials(), was_interrupted);
    const std::uint64_t retransmissions =
        files.fetch(name_, patience, [&](const FileFacts& told, std::string_view bytes) {
          facts = told;
          if (done == 0) parcel.check_target(facts.is_folder);
          parcel.append(bytes);
          show(bar, done += bytes.size(), facts.size);
        });
    if (done != facts.size) throw std::runtime_error("the transfer was cut short");
    parcel.commit(facts.is_folder);
    bar.clear();
    fmt::print("{}: {} in {}, with {} retransmissions\n", printable(file_),
               format_size(static_cast<double>(done)),
               format_duration(std::chrono::steady_clock::now() - began),
               format_count(static_cast<double>(retransmissions)));
  }

  std::string timeout_ = "10s";
};

}  // namespace

std::unique_ptr<Command> make_put_command() { return std::make_unique<PutCommand>(); }
std::unique_ptr<Command> make_get_command() { return std::make_unique<GetCommand>(); }

}  // namespace tiernet
