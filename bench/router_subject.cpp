#include <filesystem>

#include "bench/subject.hpp"
#include "node/control/client.hpp"
#include "node/policy/registry.hpp"
#include "orchestrator/backend/local/local.hpp"

namespace tiernet::bench {
namespace {

class RouterSubject final : public Subject {
 public:
  RouterSubject(const RouterConfig& config, Peers peers) : scenario_{.routers = {config}} {
    std::filesystem::create_directories(options_.folder / "logs");
    const Credentials credentials = Credentials::generate(false);
    fleet_.launch(run_, credentials);
    RouterSetup setup{.config = config, .file_stem = cache_file_stem(run_, scenario_, 0)};
    for (const SocketAddress& peer : peers)
      setup.neighbours.push_back({peer.numeric(), peer.numeric()});
    client_.emplace(fleet_.addresses(0).control, credentials);
    client_->configure(setup);
    client_->start(client_->probe().clock, 1);
  }

  ~RouterSubject() override {
    fleet_.remove();
    std::error_code ignored;
    std::filesystem::remove_all(options_.folder, ignored);
  }

  [[nodiscard]] pid_t process() const override { return fleet_.process(0); }
  [[nodiscard]] SocketAddress address() const override {
    return *SocketAddress::resolve(fleet_.addresses(0).data);
  }
  TierCounters last_tier() override { return ledger().tiers.back(); }
  DeviceCounters last_device() override { return ledger().devices.back(); }
  RouterStatus status() override { return client_->status(); }

 private:
  Ledger ledger() { return status().report.ledger(Purpose::measured); }

  std::string run_ = random_hex(4);
  Scenario scenario_;
  RunOptions options_{.folder = std::filesystem::temp_directory_path() / ("tiernet-bench-" + run_)};
  LocalFleet fleet_{scenario_, options_};
  std::optional<RouterClient> client_;
};

}  // namespace

std::unique_ptr<Subject> start_router(Peers peers, const RouterConfig& config) {
  return std::make_unique<RouterSubject>(config, peers);
}

std::unique_ptr<Subject> start_router(Peers peers, const std::string& cache,
                                      std::vector<TierConfig> tiers, std::uint32_t chunk_size) {
  // Its name sorts last, so it opens no stream to peers that are only UDP sockets.
  RouterConfig config{
      .name = "router", .origin_routes = {{{0}}}, .tiers = std::move(tiers), .cache = {cache}};
  config.forwarding = {Registry::global().find(PolicyKind::cache, cache).declaration.forwarding};
  for (std::size_t peer = 0; peer < peers.size(); ++peer) {
    config.links.push_back({.neighbour = "peer" + std::to_string(peer)});
  }
  config.catalog = std::make_shared<CatalogConfig>(CatalogConfig{.objects = UINT32_MAX,
                                                                 .chunk_size = chunk_size,
                                                                 .sizes = {chunk_size},
                                                                 .mean_size = 1.0 * chunk_size});
  return start_router(peers, config);
}

}  // namespace tiernet::bench
