#include "orchestrator/scenario/workload/writes.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "orchestrator/scenario/settings/document.hpp"

namespace tiernet::input {
namespace {

struct WriteRule {
  double share = 0;
  Operation operation = Operation::write;
  Duration ttl{};
  Random random;
};

class WritingSource final : public ArrivalSource {
 public:
  WritingSource(std::unique_ptr<ArrivalSource> reads, const WriteRule& rule)
      : reads_(std::move(reads)), rule_(rule) {}

  bool next(Arrival& arrival) override {
    arrival.ttl = {};
    if (!reads_->next(arrival)) return false;
    if (rule_.share > 0)
      arrival.operation = rule_.random.chance(rule_.share) ? rule_.operation : Operation::read;
    if (arrival.ttl == Duration()) arrival.ttl = rule_.ttl;
    return true;
  }

 private:
  std::unique_ptr<ArrivalSource> reads_;
  WriteRule rule_;
};

}  // namespace

WriteMode read_write_mode(const Setting& request_class) {
  constexpr std::array<std::string_view, 4> kModes{"invalidate", "through", "as-reads", "ignore"};
  const Setting& writes = request_class["writes"];
  if (!writes.given()) return WriteMode::invalidate;
  const auto* mode = std::ranges::find(kModes, lower_case(writes.text));
  if (mode == kModes.end()) writes.expected("invalidate, through, as-reads or ignore");
  return static_cast<WriteMode>(mode - kModes.begin());
}

void add_writes_and_ttl(const ClassInputs& inputs, PreparedClass& prepared) {
  const Setting& setting = inputs.setting;
  WriteRule rule{.random = inputs.random.fork("writes")};
  if (setting["ttl"].given()) rule.ttl = read_span(setting["ttl"]);
  if (const Setting& writes = setting["writes"]; writes.given() && !setting["trace"].given()) {
    if (writes.is_scalar() && !is_digit(writes.text[0]) && writes.text[0] != '.') {
      writes.expected("the share of writes, such as 10%, or {share: 10%, mode: through}");
    }
    rule.share = (writes.is_map() ? writes.require("share") : writes).as(parse_share);
    if (writes["mode"].text == "through") rule.operation = Operation::write_through;
  }
  if (rule.share == 0 && rule.ttl == Duration()) return;
  prepared.open = [open = std::move(prepared.open), rule](bool times_only) {
    return std::make_unique<WritingSource>(open(times_only), rule);
  };
  if (!prepared.facts.demand) return;
  prepared.facts.demand = [demand = std::move(prepared.facts.demand), reads = 1 - rule.share] {
    std::vector<Demand> flows = demand();
    for (Demand& flow : flows) flow.rate *= reads;
    return flows;
  };
}

}  // namespace tiernet::input
