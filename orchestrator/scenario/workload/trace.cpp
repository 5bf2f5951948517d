#include "orchestrator/scenario/workload/trace.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/workload/name_lookahead.hpp"
#include "orchestrator/scenario/workload/trace_rows.hpp"

namespace tiernet::input {
namespace {

struct Replay {
  Setting setting;
  ScannedTrace trace;
  std::shared_ptr<const NodeFinder> nodes;
  std::shared_ptr<const ObjectNames> names;
  std::vector<NodeId> requesters;  ///< Empty if the rows name their nodes.
  std::uint64_t seed = 0;
  Time start{};
  std::optional<Duration> interval;
  double scale = 1;

  /// A time to live keeps its place among the trace's own times.
  [[nodiscard]] Duration scaled(Duration ttl) const {
    return ttl == Duration() || scale == 1
               ? ttl
               : std::max(Duration(1), from_seconds(to_seconds(ttl) * scale));
  }

  [[nodiscard]] Time scenario_time(Time in_file) const {
    const Duration since = interval ? *interval * in_file.count() : in_file - trace.zero;
    if (scale == 1) return start + since;
    return start + Duration(std::llround(static_cast<double>(since.count()) * scale));
  }
};

/// Gives the rows as they stand in the file.
class ReplaySource final : public ArrivalSource {
 public:
  ReplaySource(std::shared_ptr<const Replay> replay, bool times_only)
      : replay_(std::move(replay)), requester_(*replay_->nodes, replay_->trace.names_nodes) {
    const ScannedTrace& trace = replay_->trace;
    const bool needs_no_rows =
        times_only && replay_->interval && trace.is_plain && trace.rows == trace.rows_read;
    if (trace.kept.empty() && !needs_no_rows) file_.emplace(replay_->setting, trace);
  }

  bool next(Arrival& arrival) override {
    const Replay& replay = *replay_;
    if (rows_ == replay.trace.rows) return false;
    const NumberedRow row = replay.trace.kept.empty() ? read_row() : replay.trace.kept[rows_];
    ++rows_;
    arrival.time = replay.scenario_time(row.time);
    arrival.object = row.object;
    arrival.node = replay.requesters.empty() ? row.who : spread(row.who, arrival.time);
    if (replay.trace.is_plain) return true;
    arrival.operation = row_.operation;
    arrival.size = replay.trace.takes_sizes ? row_.size : 0;
    arrival.ttl = replay.scaled(row_.ttl);
    arrival.range = row_.range;
    return true;
  }

 private:
  NumberedRow read_row() {
    if (!file_) return {Time(rows_read_++)};
    bool found = false;
    while (!found && file_->next(row_)) {
      found = replay_->trace.filter.keeps(row_.object);
      ++rows_read_;
    }
    auto object = lookahead_.recall(row_.object);
    if (!object) object = replay_->names->find(row_.object);
    const TraceReader& reader = file_->reader();
    if (!reader.upcoming.empty()) lookahead_.expect(reader.upcoming);
    if (!found || !object) throw reader.error("the file changed during the run");
    return {replay_->interval ? Time(rows_read_ - 1) : row_.time, *object, requester_(row_)};
  }

  /// A client keeps to one node. Other rows draw one by their own time and object, so that the
  /// order of the file does not matter.
  [[nodiscard]] NodeId spread(std::uint32_t who, Time time) const {
    if (replay_->requesters.size() == 1) return replay_->requesters.front();
    const bool anonymous = (who & RequesterNumbering::kAnonymous) != 0;
    Random random(scramble(replay_->seed ^ who) + (anonymous ? time.count() : 0));
    return replay_->requesters[random.below(replay_->requesters.size())];
  }

  std::shared_ptr<const Replay> replay_;
  RequesterNumbering requester_;
  NameLookahead lookahead_{*replay_->names};
  std::optional<TraceRows> file_;
  TraceRow row_;
  std::uint64_t rows_ = 0;
  std::uint64_t rows_read_ = 0;
};

/// Holds each row back until no later one can precede it. Equal times keep their order.
class SortingSource final : public ArrivalSource {
 public:
  SortingSource(std::unique_ptr<ArrivalSource> rows, Duration disorder, Setting blamed)
      : rows_(std::move(rows)), disorder_(disorder), blamed_(std::move(blamed)) {}

  bool next(Arrival& arrival) override {
    constexpr std::size_t kMostHeld = 20'000'000;
    while (rows_ && (held_.empty() || held_.top().arrival.time > latest_ - disorder_)) {
      if (!rows_->next(arrival)) {
        rows_.reset();
        break;
      }
      latest_ = std::max(latest_, arrival.time);
      held_.push({arrival, read_++});
      if (held_.size() > kMostHeld) {
        blamed_.fail("the rows are too far out of order; sort them by time");
      }
    }
    if (held_.empty()) return false;
    arrival = held_.top().arrival;
    held_.pop();
    return true;
  }

 private:
  struct Held {
    Arrival arrival;
    std::uint64_t place = 0;

    bool operator>(const Held& other) const {
      return std::tie(arrival.time, place) > std::tie(other.arrival.time, other.place);
    }
  };

  std::unique_ptr<ArrivalSource> rows_;
  Duration disorder_;
  Setting blamed_;
  std::priority_queue<Held, std::vector<Held>, std::greater<>> held_;
  Time latest_{};
  std::uint64_t read_ = 0;
};

}  // namespace

void align_clocks(std::span<ScannedTrace*> traces) {
  constexpr std::chrono::minutes kLongestWait{10};
  std::ranges::sort(traces, {}, &ScannedTrace::earliest);
  Time zero{};
  Time covered{};
  for (ScannedTrace* trace : traces) {
    if (trace->earliest < zero || trace->earliest - kLongestWait > covered) {
      zero = std::chrono::floor<std::chrono::seconds>(trace->earliest);
    }
    trace->zero = zero;
    covered = std::max(covered, trace->latest);
  }
}

PreparedClass prepare_trace(const ClassInputs& inputs, ScannedTrace scanned,
                            const CatalogBuilder& catalog) {
  const Setting& setting = inputs.setting;
  for (NumberedRow& row : scanned.kept) row.object = catalog.renumbered(row.object);
  auto replay = std::make_shared<Replay>(Replay{setting,
                                                std::move(scanned),
                                                inputs.nodes,
                                                inputs.names,
                                                {},
                                                inputs.random.fork("nodes").next()});
  const ScannedTrace& trace = replay->trace;
  if (!trace.names_nodes) replay->requesters = inputs.requesters();
  replay->start = setting["start"].as(parse_duration);
  replay->scale = setting["time_scale"].number();
  if (setting["interval"].given()) replay->interval = setting["interval"].as(parse_duration);
  const double seconds = replay->interval
                             ? to_seconds(*replay->interval) * static_cast<double>(trace.rows_read)
                             : to_seconds(trace.latest - trace.zero) * replay->scale;
  if (seconds > kLongestClassSeconds) setting.fail("the trace would last more than 50 years");

  PreparedClass prepared;
  prepared.facts = {
      .description = fmt::format("{} ({})", file_name_of(setting), trace.files[0].layout->name),
      .requests = trace.rows - trace.writes - trace.deletes,
      .writes = trace.writes,
      .deletes = trace.deletes,
      .start = replay->start,
      .end = trace.rows == 0
                 ? replay->start
                 : replay->scenario_time(replay->interval ? Time(trace.last_kept) : trace.latest),
      .logged_bytes = trace.bytes,
      .first_rows = trace.first_rows};
  prepared.open = [replay](bool times_only) -> std::unique_ptr<ArrivalSource> {
    auto rows = std::make_unique<ReplaySource>(replay, times_only);
    if (replay->trace.disorder == Duration()) return rows;
    // The margin covers the rounding of scaled times.
    const Duration disorder =
        from_seconds(to_seconds(replay->trace.disorder) * replay->scale + 1e-6);
    return std::make_unique<SortingSource>(std::move(rows), disorder, replay->setting["trace"]);
  };
  return prepared;
}

}  // namespace tiernet::input
