#include "tests/fuzz/targets/reading.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "common/error.hpp"
#include "node/model/slices.hpp"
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
    Slices slices(request, catalog);
    // A request may have a million slices, and the last is the one that could lie outside.
    ScheduledRequest last_byte = request;
    last_byte.range = {std::numeric_limits<std::uint64_t>::max(), 1};
    for (const Slice& slice : {slices.pop(), Slices(last_byte, catalog).pop()}) {
      expect(object_of(slice.object) < catalog.objects && slice.size <= catalog.largest_size(),
             "its slices are objects");
      expect(request.version > 0 || slice.size == catalog.size_of(object_of(slice.object)),
             "the origin agrees on their size");
    }
    expect(request.request_class < scenario.classes.size(), "it belongs to a class");
    hash = scramble(hash ^ request.object) + node + request.time.count();
  }
  expect(count == scenario.operation_count, "the requests are as many as was said");
  return hash;
}

std::string gzipped(const std::string& bytes) {
  const std::filesystem::path path = scratch_folder() / "packed";
  gzFile file = gzopen(path.c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return read_file(path);
}

std::string packed_with_xz(const std::string& bytes) {
  std::vector<std::uint8_t> packed(lzma_stream_buffer_bound(bytes.size()));
  std::size_t size = 0;
  const lzma_ret status = lzma_easy_buffer_encode(
      0, LZMA_CHECK_NONE, nullptr, reinterpret_cast<const std::uint8_t*>(bytes.data()),
      bytes.size(), packed.data(), &size, packed.size());
  expect(status == LZMA_OK, "a seed can be packed");
  return std::string(text_of(Bytes(packed).first(size)));
}

std::string packed_with_bzip2(std::string bytes) {
  std::string packed(2 * bytes.size() + 600, '\0');
  auto size = static_cast<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &size, bytes.data(), static_cast<unsigned>(bytes.size()),
                           1, 0, 0);
  return packed.substr(0, size);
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
  const std::filesystem::directory_iterator entries(folder);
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
  files.insert(files.end(), {little, big, "\xef\xbb\xbf" + plain, packed, gzipped(plain),
                             packed_with_xz(plain), packed_with_bzip2(plain)});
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
