// Topology files and traces. The input's first byte picks a scenario, and the rest is its file.
#include <array>

#include <absl/strings/str_replace.h>

#include "tests/fuzz/targets/reading.hpp"
#include "tests/fuzz/targets/scratch.hpp"
#include "tests/fuzz/targets/target.hpp"

namespace tiernet::fuzz {
namespace {

constexpr std::array kTopologyUses{
    "file: data",
    "file: data, routing: least-weight, link: {weight: delay}, roles: {origin: {count: 1}}",
    "file: data, routing: least-weight, weights: data",
    "links: [[a, b], [b, c]], nodes: data",
    "file: data, format: graphml",
    "file: data, format: gml",
    "file: data, format: rocketfuel-map",
    "file: data, format: rocketfuel-latencies",
    "file: data, format: mini-ndn",
    "file: data, format: ndnsim",
    "file: data, format: node-link",
    "file: data, format: edge-list",
    "file: data, format: matrix",
    "file: data, format: brite",
    "file: data, format: inet",
    "file: data, format: caida",
    "file: data, format: sndlib",
    "file: data, format: sndlib-xml",
};

constexpr std::array kTraceUses{
    "trace: data",
    "trace: data, at: b, interval: 1ms, sizes: largest, warmup: 2 requests",
    "trace: data, dates: day-first, time_scale: 1000, start: 1h, unless: {object: x}",
    "trace: data, time_unit: ms, duration: 1d, warmup: 50%}, {trace: data, time_unit: d",
    "trace: data, columns: {time: 1, object: 3}",
    "trace: data, format: access-log, where: {status: 200}",
    "trace: data, format: oracle-general",
    "trace: data, format: u32-le, interval: 1s",
    "trace: data, format: u64-be, interval: 1s",
    "trace: data, format: vscsi, writes: as-reads",
    "trace: data, format: w3c",
    "trace: data, format: json, columns: {object: [a.b, path], size: [1, 2]}",
    "trace: data, format: ibm, writes: through, ttl: 1h",
    "trace: data, format: msr, size_unit: KiB, writes: ignore",
    "trace: data, separator: '::', columns: {object: [1, 2], time: 4, count: 3}",
    "trace: data, sample: 50%, time_unit: 100ns, operations: {write: 1, skip: get}",
};
/// The uses from here on suit only some files.
constexpr char kGeneralUses = 3;

bool read_data_file(Bytes input, const std::string& scenario) {
  write_file(scratch_folder() / "data", text_of(input.subspan(1)));
  write_file(scratch_folder() / "uses-data.yaml", scenario);
  return load_checked(scratch_folder() / "uses-data.yaml").has_value();
}

bool run_topology(Bytes input) {
  if (input.empty()) return false;
  const std::string use = kTopologyUses[input[0] % kTopologyUses.size()];
  return read_data_file(input, "topology: {" + use + "}\ncatalog: {objects: 3}");
}

/// One short row can stand for a million requests, or for a million slices of the usual size.
std::string with_limits(const std::string& use) {
  return absl::StrReplaceAll(use, {{"trace: data", "trace: data, requests: 2000, slice: 64MiB"}});
}

bool run_trace(Bytes input) {
  if (input.empty()) return false;
  const std::string use = kTraceUses[input[0] % kTraceUses.size()];
  return read_data_file(input,
                        "topology: {links: [[a, b]]}\nworkload: [{" + with_limits(use) + "}]");
}

std::vector<std::string> with_general_uses(std::vector<std::string> files) {
  add_other_forms(files);
  std::vector<std::string> seeds;
  for (char use = 0; use < kGeneralUses; ++use) {
    for (const std::string& file : files) seeds.push_back(use + file);
  }
  return seeds;
}

std::vector<std::string> seeds_and_cases(const std::string& seeds, const std::string& cases) {
  std::vector<std::string> files = seed_files("tests/fuzz/seeds/" + seeds);
  for (std::string& file : seed_files("tests/cases/" + cases)) files.push_back(std::move(file));
  return files;
}

std::vector<std::string> topology_seeds() {
  std::vector<std::string> seeds = with_general_uses(seeds_and_cases("topology", "topologies"));
  seeds.emplace_back("\3node,role,latitude,longitude\nc,consumer,1,2\nb,router,,\na,origin,3,4\n");
  return seeds;
}

std::vector<std::string> trace_seeds() {
  using namespace std::string_literals;
  const std::string record = "\5\0\0\0\1\2\0\0\0\0\0\0\0\4\0\0"s + std::string(8, '\xff');
  std::vector<std::string> files = seeds_and_cases("trace", "traces");
  files.insert(files.end(), {record + record, "\0\0\0\1\0\0\1\0"s});
  return with_general_uses(files);
}

std::vector<std::string> topology_words() {
  return text_words(
      "from to source target delay delay_ms (ms) rate weight loss nominal_rate bandwidth label "
      "Latitude Longitude Internal LinkSpeed LinkSpeedRaw LinkSpeedUnits directed node edge graph "
      "[ ] <data </data> <default> <![CDATA[ <!DOCTYPE &#233; &#x110000; &amp; encoding=\"UTF-16\" "
      "[nodes] [links] [switches] bw= delay= loss= router link -> <1> {-1} bb ,+ sep=; "
      "{ } \"dist\": \"pos\": \"demands\": \"links\": null ( ) NODES LINKS DEMANDS META Edges: |-1 "
      "[stations] <network> 1Gbit");
}

std::vector<std::string> trace_words() {
  return text_words(
      "time date timestamp object url size size_kB bytes node client (ms) (us) Total sep=; GET "
      "2024-02-29 9999-12-31 0000-01-01 31.01.2024 12/31/23 01/Aug/1995 T 23:59:60.5 PM Z +14:00 "
      "-0400 UTC 1700000000 GETVIDEO TCP_MISS/200 "
      "op op_count ttl range range_start range_end bytes=0-99 bytes=5- SET DELETE REST.GET.OBJECT "
      "REST.PUT.OBJECT #Fields: cs-uri-stem :: * { } [ ] null \"uri\": 206 20160201164604 "
      "128166385295514663 1099511627776");
}

}  // namespace

Target topology_target() {
  return {"topology", run_topology, topology_seeds, topology_words, 3000, true};
}
Target trace_target() { return {"trace", run_trace, trace_seeds, trace_words, 3000, true}; }

}  // namespace tiernet::fuzz
