#include "orchestrator/scenario/workload/trace.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <limits>
#include <queue>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/workload/name_lookahead.hpp"

namespace tiernet::input {
namespace {

std::string file_name_of(const Setting& request_class) {
  return std::filesystem::path(request_class["trace"].text).filename().string();
}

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

  [[nodiscard]] Time scenario_time(Time in_file) const {
    const Duration since = interval ? *interval * in_file.count() : in_file - trace.zero;
    if (scale == 1) return start + since;
    return start + Duration(std::llround(static_cast<double>(since.count()) * scale));
  }
};

/// Gives NumberedRow::who.
class RequesterNumbering {
 public:
  /// Set in the hash of a row that has no client.
  static constexpr std::uint32_t kAnonymous = 1;

  RequesterNumbering(const NodeFinder& nodes, bool names_nodes)
      : nodes_(nodes), names_nodes_(names_nodes) {}

  /// Throws an InputError for an unknown node.
  std::uint32_t operator()(const TraceRow& row) {
    if (names_nodes_) return node_named(row.node);
    const std::string_view client = row.node.empty() ? row.client : row.node;
    if (!client.empty()) {
      return static_cast<std::uint32_t>(scramble(stable_hash(client))) & ~kAnonymous;
    }
    return static_cast<std::uint32_t>(scramble(stable_hash(row.object.text) ^ row.object.number)) |
           kAnonymous;
  }

 private:
  /// Most names are short enough to be their own key in a small cache.
  NodeId node_named(std::string_view name) {
    if (name.size() >= sizeof(std::uint64_t)) return nodes_.require(name);
    std::uint64_t packed = 1;
    for (const char letter : name) packed = packed << 8 | static_cast<std::uint8_t>(letter);
    auto& [key, node] = recent_[packed % recent_.size()];
    if (key != packed) node = nodes_.require(name);
    key = packed;
    return node;
  }

  const NodeFinder& nodes_;
  bool names_nodes_;
  std::array<std::pair<std::uint64_t, NodeId>, 1021> recent_{};
};

/// Enters the objects that a trace names in the catalog.
class Mentions {
 public:
  explicit Mentions(CatalogBuilder& catalog) : catalog_(catalog), lookahead_(*catalog.names()) {}

  ObjectId number(const ObjectName& name, const TraceReader& reader) {
    const auto known = lookahead_.recall(name);
    if (!reader.upcoming.empty()) lookahead_.expect(reader.upcoming, catalog_.sizes().all());
    return known ? *known : catalog_.mention(name);
  }

 private:
  CatalogBuilder& catalog_;
  NameLookahead lookahead_;
};

/// Gives the rows as they stand in the file.
class ReplaySource final : public ArrivalSource {
 public:
  ReplaySource(std::shared_ptr<const Replay> replay, bool times_only)
      : replay_(std::move(replay)), requester_(*replay_->nodes, replay_->trace.names_nodes) {
    const ScannedTrace& trace = replay_->trace;
    if (trace.kept.empty() && !(times_only && replay_->interval && trace.rows == trace.rows_read)) {
      reader_ = open_trace(replay_->setting, replay_->trace.format);
    }
  }

  bool next(Arrival& arrival) override {
    const Replay& replay = *replay_;
    if (rows_ == replay.trace.rows) return false;
    const NumberedRow row = replay.trace.kept.empty() ? read_row() : replay.trace.kept[rows_];
    ++rows_;
    arrival.time = replay.scenario_time(row.time);
    arrival.object = row.object;
    arrival.node = replay.requesters.empty() ? row.who : spread(row.who, arrival.time);
    return true;
  }

 private:
  NumberedRow read_row() {
    if (!reader_) return {Time(rows_read_++)};
    bool found = false;
    while (!found && reader_->next(row_)) {
      found = replay_->trace.filter.keeps(row_.object);
      ++rows_read_;
    }
    auto object = lookahead_.recall(row_.object);
    if (!object) object = replay_->names->find(row_.object);
    if (!reader_->upcoming.empty()) lookahead_.expect(reader_->upcoming);
    if (!found || !object) throw reader_->error("the file changed during the run");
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
  std::unique_ptr<TraceReader> reader_;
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
    while (rows_ && (held_.empty() || std::get<Time>(held_.top()) > latest_ - disorder_)) {
      if (!rows_->next(arrival)) {
        rows_.reset();
        break;
      }
      latest_ = std::max(latest_, arrival.time);
      held_.emplace(arrival.time, read_++, arrival.node, arrival.object);
      if (held_.size() > kMostHeld) {
        blamed_.fail("the rows are too far out of order; sort them by time");
      }
    }
    if (held_.empty()) return false;
    std::tie(arrival.time, std::ignore, arrival.node, arrival.object) = held_.top();
    held_.pop();
    return true;
  }

 private:
  using Held = std::tuple<Time, std::uint64_t, NodeId, ObjectId>;

  std::unique_ptr<ArrivalSource> rows_;
  Duration disorder_;
  Setting blamed_;
  std::priority_queue<Held, std::vector<Held>, std::greater<>> held_;
  Time latest_{};
  std::uint64_t read_ = 0;
};

void record_time(ScannedTrace& trace, Time time) {
  if (trace.rows == 0) trace.earliest = trace.latest = time;
  trace.earliest = std::min(trace.earliest, time);
  trace.latest = std::max(trace.latest, time);
  trace.disorder = std::max(trace.disorder, trace.latest - time);
}

/// Spreadsheets count days from 1900, which puts the years 2000 to 2050 in this range.
bool may_count_days(const ScannedTrace& trace) {
  return trace.earliest >= std::chrono::seconds(36'526) &&
         trace.latest <= std::chrono::seconds(54'789);
}

void check_trace_keys(const Setting& request_class, const TraceReader& reader) {
  if (request_class["interval"].given()) {
    request_class.forbid({"time_unit", "time_scale", "dates"},
                         "'interval' replaces the trace's times");
  } else if (!reader.has_times) {
    request_class["trace"].fail(
        "found no times in this trace; give the class an 'interval' such as 10ms, or name the "
        "column in 'columns: {time: ...}'");
  }
}

void note_assumptions(const Setting& request_class, const TraceReader& reader,
                      const ScannedTrace& trace, Notes& notes) {
  const std::string file = file_name_of(request_class);
  if (trace.disorder > Duration()) {
    notes.push_back(fmt::format("Sorted the rows of {}, which are up to {} out of order.", file,
                                format_duration(trace.disorder)));
  }
  if (may_count_days(trace) && !request_class["time_unit"].given()) {
    notes.push_back(fmt::format(
        "Read the times of {} as seconds; if they are a spreadsheet's dates, set 'time_unit: d'.",
        file));
  }
  if (reader.has_nodes && !trace.names_nodes) {
    notes.push_back(fmt::format("Spread the nodes that {} names over those of 'at'.", file));
  }
}

}  // namespace

ScannedTrace scan_trace(const Setting& request_class, const NodeFinder& nodes,
                        CatalogBuilder& catalog, std::uint64_t sample_seed, Notes& notes) {
  constexpr std::uint64_t kMostKept = 1 << 17;
  const TraceFormat format = detect_trace_format(request_class);
  const auto reader = open_trace(request_class, format);
  check_trace_keys(request_class, *reader);
  const bool names_nodes = reader->has_nodes && !request_class["at"].given();
  const bool timed = !request_class["interval"].given();
  const bool prefer_largest = request_class["sizes"].text == "largest";
  const std::uint64_t most = request_class["requests"].given()
                                 ? request_class["requests"].count()
                                 : std::numeric_limits<std::uint64_t>::max();
  ScannedTrace trace{.format = format, .names_nodes = names_nodes};
  if (const Setting& sample = request_class["sample"]; sample.given()) {
    trace.filter = KeyFilter(sample.as(parse_share), sample_seed);
  }
  if (reader->has_sizes) trace.bytes = 0;
  RequesterNumbering requester(nodes, names_nodes);
  Mentions mentions(catalog);
  for (TraceRow row; trace.rows_read < most && reader->next(row); ++trace.rows_read) {
    trace.bytes_read += row.size;
    if (!trace.filter.keeps(row.object)) continue;
    try {
      const std::uint32_t who = requester(row);
      const ObjectId object = mentions.number(row.object, *reader);
      if (trace.rows < kMostKept) {
        trace.kept.push_back({timed ? row.time : Time(trace.rows_read), object, who});
      }
      if (row.size > 0) catalog.sizes().show(object, row.size, row.time, prefer_largest);
    } catch (const InputError& error) {
      throw reader->error(error.what());
    }
    if (timed) record_time(trace, row.time);
    if (trace.bytes) *trace.bytes += row.size;
    trace.last_kept = trace.rows_read;
    ++trace.rows;
  }
  if (trace.rows > kMostKept) {
    trace.kept = std::vector<NumberedRow>();
  } else {
    catalog.keep_mentioned_ids();
  }
  note_assumptions(request_class, *reader, trace, notes);
  return trace;
}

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
      .description = fmt::format("{} ({})", file_name_of(setting), trace.format.name),
      .requests = trace.rows,
      .start = replay->start,
      .end = trace.rows == 0
                 ? replay->start
                 : replay->scenario_time(replay->interval ? Time(trace.last_kept) : trace.latest),
      .logged_bytes = trace.bytes};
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
