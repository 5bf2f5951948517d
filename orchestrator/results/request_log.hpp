#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "orchestrator/backend/backend.hpp"

namespace tiernet {

/// Writes requests.csv as the run goes: it joins the routers' events into a row for each request.
///
/// Each router's stay is timed by its own clock alone. What a link added is the difference between
/// the stays at its two ends, so clocks that disagree do no harm.
class RequestLog final : public TraceSink {
 public:
  RequestLog(const Scenario& scenario, std::filesystem::path file);

  void add(NodeId node, const TraceEvent& event) override;
  void complete_until(Time time) override;
  /// Writes the last rows. Throws if the file could not be written.
  void finish();

 private:
  /// What one router did with one Interest.
  struct Hop {
    Time arrived{};
    std::optional<TraceEvent> answer;
  };
  using HopKey = std::tuple<NodeId, ObjectKey, std::uint32_t>;
  struct Journey;

  Journey follow(NodeId node, const TraceEvent& end);
  void write_row(NodeId node, const TraceEvent& end);
  void forget_hops_before(Time time);

  const Scenario& scenario_;
  std::filesystem::path file_;
  std::ofstream out_;
  std::map<std::string, NodeId, std::less<>> nodes_by_name_;
  absl::flat_hash_map<HopKey, Hop> hops_;
  std::size_t hops_to_sweep_at_ = 0;
  std::multiset<Time> open_since_;
  std::multimap<Time, std::pair<NodeId, TraceEvent>> ended_;
};

bool is_request_log(const std::filesystem::path& file);

}  // namespace tiernet
