#include "orchestrator/scenario/topology/link_settings.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

/// The time that light in fibre takes, in whole microseconds.
Duration delay_over(double kilometres) {
  constexpr double kMicrosecondsPerKm = 5;
  constexpr std::chrono::microseconds kLeast{100};
  return std::max(kLeast, std::chrono::microseconds(std::llround(kilometres * kMicrosecondsPerKm)));
}

/// Along the great circle.
double kilometres_between(const Coordinates& a, const Coordinates& b) {
  constexpr double kEarthRadiusKm = 6371;
  constexpr double kRadians = std::numbers::pi / 180;
  const auto haversine = [](double degrees) { return (1 - std::cos(degrees * kRadians)) / 2; };
  const double chord = haversine(b.latitude - a.latitude) +
                       std::cos(a.latitude * kRadians) * std::cos(b.latitude * kRadians) *
                           haversine(b.longitude - a.longitude);
  return 2 * kEarthRadiusKm * std::asin(std::sqrt(std::clamp(chord, 0.0, 1.0)));
}

void derive_delays(const Graph& graph, std::vector<GraphLink>& links, Notes& notes) {
  std::vector<Duration> derived;
  bool has_lengths = false;
  for (GraphLink& link : links) {
    const auto& from = graph.nodes[link.from].coordinates;
    const auto& to = graph.nodes[link.to].coordinates;
    if (link.delay || (!link.kilometres && (!from || !to))) continue;
    has_lengths = has_lengths || link.kilometres;
    link.delay = derived.emplace_back(
        delay_over(link.kilometres ? *link.kilometres : kilometres_between(*from, *to)));
  }
  if (derived.empty()) return;
  std::ranges::sort(derived);
  const Duration median = derived[derived.size() / 2];
  std::size_t guessed = 0;
  for (GraphLink& link : links) {
    if (link.delay) continue;
    link.delay = median;
    ++guessed;
  }
  notes.push_back(fmt::format(
      "Derived the delay of {} from {}{}.", count_of(derived.size(), "link"),
      has_lengths ? "lengths in km" : "coordinates",
      guessed == 0
          ? ""
          : fmt::format("; {} without them got the median, {}", guessed, format_duration(median))));
}

template <class Figure>
void note_gaps(const std::vector<GraphLink>& links, Figure GraphLink::* figure,
               std::string_view name, Notes& notes) {
  const auto gaps =
      std::ranges::count_if(links, [&](const GraphLink& link) { return !(link.*figure); });
  if (gaps == 0 || gaps == std::ssize(links)) return;
  notes.push_back(fmt::format("No {0} is known for {1} of {2}; topology.link.{0} would give one.",
                              name, gaps, count_of(links.size(), "link")));
}

void forget(GraphLink& link, std::string_view figure) {
  if (figure == "rate") link.rate.reset();
  if (figure == "delay") link.delay.reset();
  if (figure == "loss") link.loss.reset();
  if (figure == "weight") link.weight.reset();
}

/// A fixed value, or one drawn from {uniform: [LEAST, GREATEST]}.
template <class Parse>
double fixed_or_drawn(const Setting& setting, Random random, Parse parse) {
  if (setting.is_scalar()) return setting.as(parse);
  const auto [least, greatest] = read_range(setting.require("uniform"), parse);
  return random.fork(setting.name).uniform(least, greatest);
}

void apply_link_defaults(GraphLink& link, const Setting& defaults, Random random) {
  const auto seconds = [](std::string_view text) { return to_seconds(parse_duration(text)); };
  for (const Setting& value : defaults.children) {
    if (value.name == "rate" && !link.rate) link.rate = value.as(parse_rate);
    if (value.name == "nominal_rate" && !link.nominal_rate)
      link.nominal_rate = value.as(parse_rate);
    if (value.name == "loss" && !link.loss) link.loss = value.as(parse_share);
    if (value.name == "delay" && !link.delay) {
      link.delay = from_seconds(fixed_or_drawn(value, random, seconds));
    }
    if (value.name == "weight" && !link.weight && value.text != "delay") {
      link.weight = fixed_or_drawn(value, random, parse_weight);
    }
  }
}

/// A rate in objects asks for the link of the VIP authors' simulator, which is one queue for all.
bool interests_wait(const GraphLink& link, const Setting& defaults) {
  if (defaults["interests"].given()) return defaults["interests"].text == "wait";
  // The queueing models take Interests to be instant.
  const std::string& service = defaults["service"].text;
  return link.rate && link.rate->unit == Unit::objects && service != "exponential" &&
         service != "counting";
}

}  // namespace

std::vector<TopologyLink> settle_links(const Graph& graph, const Setting& topology, Random random,
                                       Notes& notes) {
  std::vector<GraphLink> links = graph.links;
  for (GraphLink& link : links) {
    for (const Setting& figure : topology["ignore"].items()) forget(link, figure.text);
    const auto [first, second] =
        std::minmax(graph.nodes[link.from].name, graph.nodes[link.to].name);
    apply_link_defaults(link, topology["link"], random.fork(first).fork(second));
  }
  derive_delays(graph, links, notes);

  const bool weigh_by_delay = topology["link"]["weight"].text == "delay";
  const std::string& service = topology["link"]["service"].text;
  note_gaps(links, &GraphLink::rate, "rate", notes);
  note_gaps(links, &GraphLink::delay, "delay", notes);
  if (topology["file"].given() && !links.empty() &&
      std::ranges::none_of(links, [](const GraphLink& link) { return link.delay.has_value(); })) {
    notes.emplace_back(
        "The topology's file has no delays, so each link has 0; topology.link.delay would give "
        "one.");
  }
  if (!weigh_by_delay) note_gaps(links, &GraphLink::weight, "weight", notes);
  std::vector<TopologyLink> settled;
  settled.reserve(links.size());
  for (const GraphLink& link : links) {
    const Duration delay = link.delay.value_or(Duration());
    const double milliseconds = static_cast<double>(delay.count()) / 1e6;
    settled.push_back({link.from,
                       link.to,
                       {.rate = link.rate,
                        .nominal_rate = link.nominal_rate.value_or(kNominalLinkRate),
                        .delay = delay,
                        .loss = link.loss.value_or(0),
                        .weight = link.weight.value_or(weigh_by_delay ? milliseconds : 1),
                        .service = service == "counting"      ? LinkService::counting
                                   : service == "exponential" ? LinkService::exponential
                                                              : LinkService::fixed,
                        .interests_wait = interests_wait(link, topology["link"])}});
  }
  return settled;
}

}  // namespace tiernet::input
