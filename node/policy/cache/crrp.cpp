#include "node/policy/registry.hpp"
#include "node/policy/support/papers.hpp"
#include "node/policy/support/savings_cache.hpp"

namespace tiernet {
namespace {

/// Adds probes, which pass every copy on their way to the origin, so that their Data tells each
/// how far away the next one now is.
class CrrpCache final : public SavingsCache {
 public:
  CrrpCache(Context& context, const Parameters& parameters)
      : SavingsCache(context, parameters),
        probe_probability_(parameters.number("q")),
        random_(context.random("cache")) {}

  void on_request(Request& request) override {
    // The first router marks every Interest, so an unmarked one has just entered the network.
    std::uint8_t probe = request.fields.get(kProbe).value_or(kUnmarked);
    if (probe == kUnmarked) probe = random_.chance(probe_probability_) ? kProbing : kOrdinary;
    // Routers above a copy would not normally see this request.
    if (probe != kPastCopy) record_request(request);
    if (probe != kOrdinary) {
      request.bypass_cache = true;
      request.travel_alone = true;
      if (tiers().find(request.object)) probe = kPastCopy;
    }
    request.fields.set(kProbe, probe);
  }

  void on_serve(const Request& request, Response& response, std::optional<Slot> /*hit*/) override {
    if (request.fields.get(kProbe) != kOrdinary) response.fields.set(kProbe, kProbing);
  }

  void on_data(Response& response) override {
    if (response.fields.get(kProbe).value_or(kOrdinary) != kOrdinary) response.keep = false;
    SavingsCache::on_data(response);
  }

 private:
  static constexpr Field<std::uint8_t> kProbe{"crrp.probe"};
  static constexpr std::uint8_t kOrdinary = 0;
  static constexpr std::uint8_t kProbing = 1;
  static constexpr std::uint8_t kPastCopy = 2;
  static constexpr std::uint8_t kUnmarked = 255;

  double probe_probability_;
  Random random_;
};

}  // namespace

void add_crrp_cache(Registry& registry) {
  registry.add<CrrpCache>({
      .name = "crrp",
      .summary = "Evicts what saves the least link cost for its size; rare probes keep the costs "
                 "current. With placement `lce` it is CR-LCE, and with `modulo` CR-MOD.",
      .source = kCrrpPaper,
      .parameters = SavingsCache::parameters_after(
          {{.name = "q",
            .default_value = "0.005",
            .help = "The probability that a request is a probe, which only the origin answers.",
            .max = 1}}),
      .placement = "crrp",
      .forwarding = "shortest-path",
  });
}

}  // namespace tiernet
