#include "tests/fuzz/targets/reading.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <zlib.h>
#include <zstd.h>

#include "common/error.hpp"
#include "orchestrator/scenario/profile.hpp"
#include "orchestrator/scenario/text/encoding.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "tests/fuzz/targets/scratch.hpp"
#include "tests/fuzz/targets/target.hpp"

namespace tiernet::fuzz {
namespace {

void check_link(const LinkConfig& link) {
  expect(link.delay >= Duration::zero(), "no delay is negative");
  expect(link.loss >= 0 && link.loss <= 1, "a loss is a share");
  expect(link.weight >= 0 && std::isfinite(link.weight), "a weight is a number");
  const double rate = link.assumed_rate().per_second;
  expect(rate > 0 && std::isfinite(rate), "a rate is a number above 0");
}

void check_network(const Scenario& scenario) {
  std::set<std::string> names;
  for (const TopologyNode& node : scenario.topology.nodes) {
    expect(!node.name.empty() && input::is_utf8(node.name), "a node's name is text");
    expect(names.insert(node.name).second, "no two nodes have one name");
  }
  expect(scenario.routers.size() == names.size(), "each node has a router");
  for (const RouterConfig& router : scenario.routers) {
    for (const LinkConfig& link : router.links) {
      expect(names.contains(link.neighbour) && link.neighbour != router.name,
             "a link leads to another node");
      check_link(link);
    }
    for (const Route& route : router.origin_routes) {
      expect(!route.next_hops.empty(), "every origin can be reached");
      for (const FaceId face : route.next_hops) {
        expect(face == kLocalFace || face < router.links.size(), "a next hop is a link");
      }
    }
  }
}

/// Gives a hash of the requests.
std::uint64_t check_requests(const Scenario& scenario) {
  const CatalogConfig& catalog = *scenario.catalog.config;
  std::uint64_t count = 0;
  std::uint64_t hash = 0;
  Time latest{};
  for (const auto stream = scenario.open_requests(); const auto next = stream->next(); ++count) {
    const auto& [node, request] = *next;
    const ObjectId object = object_of(request.object);
    expect(request.time >= std::exchange(latest, request.time), "requests come in order of time");
    expect(node < scenario.routers.size(), "a request is made at a node");
    expect(object < catalog.objects && catalog.size_of(object) > 0, "it is for an object");
    expect(request.request_class < scenario.classes.size(), "it belongs to a class");
    hash = scramble(hash ^ request.object) + node + request.time.count();
  }
  expect(count == scenario.request_count, "the requests are as many as was said");
  return hash;
}

std::string gzipped(const std::string& bytes) {
  const std::filesystem::path path = scratch_folder() / "packed";
  gzFile file = gzopen(path.c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return read_file(path);
}

}  // namespace

std::optional<Loaded> load_checked(const std::filesystem::path& file,
                                   std::span<const Override> overrides) {
  Scenario scenario;
  try {
    scenario = load_scenario(file, overrides, {.require_workload = false});
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(scratch_folder().string())) return std::nullopt;
    throw std::logic_error(std::string("this refusal names no file: ") + error.what());
  }
  check_network(scenario);
  profile_workload(scenario);
  return Loaded{scenario.resolved_yaml, check_requests(scenario)};
}

std::vector<std::string> seed_files(const std::string& folder) {
  const std::filesystem::directory_iterator entries("tests/fuzz/seeds/" + folder);
  std::vector<std::string> files;
  for (const auto& path : std::set<std::filesystem::path>(begin(entries), end(entries))) {
    files.push_back(read_file(path));
  }
  return files;
}

void add_other_forms(std::vector<std::string>& files) {
  const std::string plain = files.front();
  std::string little = "\xff\xfe";
  std::string big;
  for (const char letter : plain) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  std::string packed(ZSTD_compressBound(plain.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), 1));
  files.insert(files.end(), {little, big, "\xef\xbb\xbf" + plain, packed, gzipped(plain)});
}

std::vector<std::string> text_words(std::string_view words) {
  constexpr std::string_view kUsual =
      "0 -1 0.5 1e-320 1e-9 1e9 1e308 4294967295 4294967296 9223372036854775807 "
      "18446744073709551616 nan inf 1,234 1.234,5 N/A ns ms s d % B KiB TiB /s /ns /d Gbit/s "
      "objects/s \" ' # , ; \xe9 \xc3\xbc \xcc\x88 \xc2\xa0";
  std::vector<std::string> all{"\n", "\r\n", "\t"};
  for (const std::string_view list : {kUsual, words}) {
    for (const std::string_view word : input::split_at(list, ' ')) all.emplace_back(word);
  }
  return all;
}

}  // namespace tiernet::fuzz
