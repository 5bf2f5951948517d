#include "orchestrator/scenario/workload/popularity.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

namespace tiernet::input {
namespace {

// The defaults of GlobeTraff (Katsaros, Xylomenos and Polyzos, 2012).
constexpr double kWebZipf = 0.75;
constexpr double kWebOneTimers = 0.7;
constexpr double kP2pZipf = 0.6;
constexpr double kP2pPlateau = 20;
constexpr double kVideoShape = 0.513;

/// Relative to the first rank, so that no exponent makes them all 0.
std::vector<double> zipf_weights(std::uint32_t ranks, double exponent, double plateau) {
  std::vector<double> weights(ranks);
  for (std::uint32_t rank = 0; rank < ranks; ++rank) {
    count_progress("ranking objects", rank, ranks);
    weights[rank] = std::pow((rank + 1 + plateau) / (1 + plateau), -exponent);
  }
  return weights;
}

std::vector<double> weibull_weights(std::uint32_t ranks, double shape, double scale) {
  const auto beyond = [&](double rank) { return std::exp(-std::pow(rank / scale, shape)); };
  std::vector<double> weights(ranks);
  for (std::uint32_t rank = 0; rank < ranks; ++rank)
    weights[rank] = beyond(rank) - beyond(rank + 1);
  return weights;
}

/// Object j of origin i has the weight i^-across * j^-within. The origins' ranks are drawn.
std::vector<double> two_level_weights(const ClassInputs& inputs, std::uint32_t ranks, double across,
                                      const std::vector<double>& within) {
  const auto origins = static_cast<std::uint32_t>(inputs.catalog.origin_nodes.size());
  std::vector<double> of_origin = zipf_weights(origins, across, 0);
  inputs.random.fork("origin ranks").shuffle(std::span(of_origin));
  std::vector<std::uint32_t> seen(origins);
  std::vector<double> weights(ranks);
  for (std::uint32_t rank = 0; rank < ranks; ++rank) {
    const OriginId origin = inputs.catalog.origin_of_object[inputs.objects.first + rank];
    weights[rank] = of_origin[origin] * within[seen[origin]++];
  }
  return weights;
}

std::uint32_t one_timers_among(std::uint32_t objects, double share) {
  return std::min(objects - 1, static_cast<std::uint32_t>(std::lround(share * objects)));
}

Popularity named_popularity(const std::string& name, std::uint32_t objects) {
  Popularity popularity{name};
  if (name == "uniform") popularity.weights.assign(objects, 1);
  if (name == "p2p") popularity.weights = zipf_weights(objects, kP2pZipf, kP2pPlateau);
  if (name == "video") popularity.weights = weibull_weights(objects, kVideoShape, objects / 10.0);
  if (name == "web") {
    popularity.one_timers = one_timers_among(objects, kWebOneTimers);
    popularity.weights = zipf_weights(objects - popularity.one_timers, kWebZipf, 0);
  }
  return popularity;
}

}  // namespace

WeightedChoice::WeightedChoice(std::vector<double> weights) : cells_(weights.size()) {
  const double mean =
      std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
  std::vector<std::uint32_t> light;
  std::vector<std::uint32_t> heavy;
  for (std::uint32_t index = 0; index < weights.size(); ++index) {
    count_progress("weighing objects", index, weights.size());
    weights[index] /= mean;
    (weights[index] < 1 ? light : heavy).push_back(index);
  }
  for (std::uint64_t done = 0; !light.empty() && !heavy.empty(); ++done) {
    count_progress("preparing to draw objects", done, weights.size());
    const std::uint32_t filled = light.back();
    const std::uint32_t donor = heavy.back();
    light.pop_back();
    cells_[filled] = {weights[filled], donor};
    weights[donor] -= 1 - weights[filled];
    if (weights[donor] >= 1) continue;
    heavy.pop_back();
    light.push_back(donor);
  }
}

std::vector<double> WeightedChoice::probabilities() const {
  std::vector<double> result(cells_.size());
  const auto count = static_cast<double>(cells_.size());
  for (std::size_t index = 0; index < cells_.size(); ++index) {
    result[index] += cells_[index].keep / count;
    result[cells_[index].other] += (1 - cells_[index].keep) / count;
  }
  return result;
}

Popularity read_popularity(const Setting& setting, const ClassInputs& inputs) {
  if (setting.is_scalar()) return named_popularity(setting.text, inputs.objects.count);
  const Setting& law = setting.one_of({"zipf", "weibull"});
  Popularity popularity{
      .one_timers = one_timers_among(inputs.objects.count, setting["one_timers"].as(parse_share)),
      .ranking = setting["ranking"].text};
  const std::uint32_t ranks = inputs.objects.count - popularity.one_timers;
  if (law.name == "weibull") {
    setting.forbid({"plateau", "origin_zipf"}, "this goes with 'zipf'");
    const double scale = setting["scale"].given() ? setting["scale"].number() : ranks / 10.0;
    if (law.number() == 0 || scale == 0) setting.fail("expected a shape and a scale above 0");
    popularity.description = "Weibull " + law.text;
    popularity.weights = weibull_weights(ranks, law.number(), scale);
  } else {
    setting.forbid({"scale"}, "this goes with 'weibull'");
    popularity.description =
        (setting["plateau"].number() > 0 ? "Mandelbrot-Zipf " : "Zipf ") + law.text;
    popularity.weights = zipf_weights(ranks, law.number(), setting["plateau"].number());
  }
  if (const Setting& across = setting["origin_zipf"]; across.given()) {
    setting.forbid({"ranking"}, "'origin_zipf' has its own ranking");
    popularity.description += fmt::format(" within origins and {} across them", across.text);
    popularity.weights = two_level_weights(inputs, ranks, across.number(), popularity.weights);
  }
  if (std::ranges::max(popularity.weights) <= 0) setting.fail("this gives no object any weight");
  return popularity;
}

}  // namespace tiernet::input
