#include "orchestrator/scenario/topology/builtin.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

// Links are written as "node:its higher neighbours".

// As in the experiments of Mutlu and Yeh on multi-tier VIP.
constexpr std::string_view kAbileneLinks =
    "0:1 10; 1:2 10; 2:3 8; 3:4 7; 4:5; 5:6; 6:7; 7:8; 8:9; 9:10";
constexpr std::string_view kGeantLinks =
    "0:1 2; 1:2 9; 2:3 8 12; 3:4 5; 4:6 13; 5:6; 6:7; 8:9 10; 9:11 15; 10:11; 11:12 23; 12:13 14;"
    " 13:14; 14:24 25; 15:16 22; 16:17 22; 17:18; 18:19; 19:20; 20:21; 21:22 23; 23:24; 24:26; "
    "25:28; 26:27; 27:28 29; 28:33; 29:30; 30:31 33; 31:32";

// GARR in January 2012, with the node numbers of the Internet Topology Zoo (Knight, Nguyen,
// Falkner, Bowden and Roughan, IEEE JSAC 29(9), 2011; CC BY 4.0). Parallel links are merged.
constexpr std::string_view kGarrLinks =
    "0:35; 1:4; 2:35; 3:37; 4:7 10 55; 5:55; 6:45 55; 8:22; 9:58; 10:21 44 45 55; 11:55; 12:20; "
    "13:29; 14:26 29 34 35 46 49 55 57; 15:35 37 53; 16:34; 17:34 56; 18:21 41 43 49 55; 19:21; "
    "20:21; 21:22 23; 24:37; 25:37; 27:55; 28:55; 29:30 59; 31:33 34; 32:49; 34:35 36; 35:37 52 "
    "56; 36:37; 37:38 39 40 51 55 56 58; 38:56; 39:59; 40:54 59; 42:49; 44:55; 46:60; 47:49; "
    "48:49; 49:50; 55:59";
constexpr std::string_view kGarrExternalNodes = "0 2 3 5 13 16 23 24 25 27 51 52 54";

// As in the experiments of Ioannidis and Yeh on caching gain.
constexpr std::string_view kAbilene9Links = "0:1 2; 1:2 3; 2:3 5; 3:4; 4:5 7; 5:6; 6:7 8; 7:8";
constexpr std::string_view kGeant22Links =
    "0:1 21; 1:2 3 15; 2:3; 3:4 12; 4:7 18 21; 5:6 14; 6:7; 7:8; 8:9; 9:10 12; 10:11; 11:12; "
    "12:13 15; 13:14; 14:15 16 21; 15:17; 16:17; 17:18; 18:19 20; 19:20; 20:21";
constexpr std::string_view kDtelekom68Links =
    "0:1 2 3 4 5 6; 1:2 3 4 5 6 7 9 10 11 14 16 17 18 20 21 24 25 28 29 30 32 34 35 36 38 39 40 "
    "41 42 43 44 45 47 48 49 50 52 54 55 56 58; 2:3 4 5 11 13 20 26 32 44 50 57; 3:4 5 6 7 8 9 10"
    " 13 14 16 18 20 21 24 27 28 29 30 31 32 33 35 36 40 41 42 44 45 48 49 50 52 54 55 56 58 60; "
    "4:5 6 7 8 9 10 11 12 13 14 15 16 18 20 21 24 28 29 30 31 32 34 35 38 40 41 42 43 44 45 48 49"
    " 50 52 54 56 57 58 60 61 64 65 66 67; 5:6 7 9 11 12 15 16 19 20 21 22 23 24 25 26 27 28 29 "
    "30 32 34 35 36 38 41 42 43 46 48 49 50 51 52 53 54 55 56 57 58 60 61 66; 6:7 8 9 10 11 13 15"
    " 19 20 21 22 23 24 25 26 28 29 30 32 36 38 39 43 44 47 54 55 56; 8:40 55; 9:15 33 40 52 53 "
    "55 56 59; 10:43; 11:15; 12:26; 15:33; 17:19 39 60; 18:33; 19:39; 23:24 33 34 37 38 40 49 51 "
    "53 56 59 61 62 64; 26:29 34 43 65; 27:51 59; 28:59 62; 31:41; 37:59; 38:59; 40:42 46 55 59; "
    "42:54 59; 45:48 51 53 58 59 61 63; 47:59; 48:51; 51:53 63; 52:67; 58:59; 62:65";

/// The first `numbered` nodes are in the order of their numbers, and any others as they appear.
Graph graph_from_list(std::string_view list, const std::string& prefix, int numbered) {
  Graph graph;
  for (int number = 0; number < numbered; ++number) graph.node(prefix + std::to_string(number));
  for (const std::string_view entry : split_at(list, ';')) {
    const auto sides = split_at(entry, ':');
    for (const std::string_view neighbour : split_words(sides[1])) {
      graph.link(prefix + std::string(trim(sides[0])), prefix + std::string(neighbour));
    }
  }
  return graph;
}

Graph plain_garr() {
  Graph graph = graph_from_list(kGarrLinks, "", 61);
  for (const std::string_view name : split_words(kGarrExternalNodes)) {
    graph.nodes[graph.node(name)].groups = {"external"};
  }
  return graph;
}

/// As Icarus (Saino, Psaras and Pavlou) sets it up: other networks are the origins, and are far
/// away and never crossed, while the remaining leaves are the consumers.
Graph icarus_garr() {
  using namespace std::chrono_literals;
  Graph graph = plain_garr();
  std::vector<int> degrees(graph.nodes.size());
  const auto is_external = [&](NodeId id) { return !graph.nodes[id].groups.empty(); };
  for (GraphLink& link : graph.links) {
    const bool outside = is_external(link.from) || is_external(link.to);
    link.delay = outside ? 34ms : 2ms;
    link.weight = outside ? 1000 : 1;
    ++degrees[link.from];
    ++degrees[link.to];
  }
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    if (degrees[id] == 1) graph.nodes[id].role = is_external(id) ? Role::origin : Role::consumer;
  }
  return graph;
}

struct Builtin {
  std::string_view name;
  std::string_view summary;
  Graph (*make)();
};

constexpr std::array<Builtin, 7> kBuiltins{{
    {"abilene", "The Abilene backbone", [] { return graph_from_list(kAbileneLinks, "n", 0); }},
    {"geant", "The European research network", [] { return graph_from_list(kGeantLinks, "n", 0); }},
    {"garr", "The Italian research network, from the Internet Topology Zoo", plain_garr},
    {"garr-icarus", "GARR with the roles, delays and weights that Icarus gives it", icarus_garr},
    {"abilene-9", "Abilene in the papers on caching gain",
     [] { return graph_from_list(kAbilene9Links, "n", 9); }},
    {"geant-22", "GEANT in the papers on caching gain",
     [] { return graph_from_list(kGeant22Links, "n", 22); }},
    {"dtelekom-68", "Deutsche Telekom in the papers on caching gain",
     [] { return graph_from_list(kDtelekom68Links, "n", 68); }},
}};

}  // namespace

Graph builtin_graph(std::string_view name) {
  std::vector<std::string> known;
  for (const Builtin& builtin : kBuiltins) {
    if (same_ignoring_case(builtin.name, name)) return builtin.make();
    known.emplace_back(builtin.name);
  }
  throw InputError(fmt::format("unknown topology {}; {}", in_quotes(name), suggest(name, known)));
}

std::vector<TopologyOffer> builtin_offers() {
  std::vector<TopologyOffer> offers;
  for (const Builtin& builtin : kBuiltins) {
    const Graph graph = builtin.make();
    offers.push_back(
        {std::string(builtin.name), fmt::format("{}: {} nodes, {} links.", builtin.summary,
                                                graph.nodes.size(), graph.links.size())});
  }
  return offers;
}

}  // namespace tiernet::input
