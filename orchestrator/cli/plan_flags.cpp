#include "orchestrator/cli/plan_flags.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include <fmt/core.h>

#include "common/error.hpp"
#include "node/policy/parameters.hpp"

namespace tiernet {
namespace {

using plan::Goal;
using FlagText = const std::string&;
using FlagWords = std::span<const std::string_view>;

// Each in the order of its enum.
constexpr std::array<std::string_view, 3> kQueueCostWords{"length", "busy", "second-moment"};
constexpr std::array<std::string_view, 3> kEstimatorWords{"sampling", "power-series", "taylor"};
constexpr std::array<std::string_view, 2> kCounterLawWords{"geometric", "poisson"};
constexpr std::array<std::string_view, 3> kFairAmongWords{"requests", "items", "users"};

template <class Choice>
Choice choose_from(FlagText text, FlagWords names) {
  Parameter{.type = Parameter::Type::choice, .choices = {names.begin(), names.end()}}.check(text);
  return static_cast<Choice>(std::ranges::find(names, text) - names.begin());
}

double number_between(FlagText text, double min, double max) {
  Parameter{.min = min, .max = max}.check(text);
  return parse_number(text);
}

plan::Index count_up_to(FlagText text, double max) {
  Parameter{.type = Parameter::Type::integer, .min = 1, .max = max}.check(text);
  return static_cast<plan::Index>(parse_number(text));
}

struct PlanFlag {
  const char* name;
  const char* value_name;
  std::optional<Goal> goal;  ///< The one that it belongs to.
  const char* help;
  void (*apply)(FlagText text, PlanRequest& to);
  FlagWords choices;
};

// The objective comes first, since the others depend on it.
// clang-format off
constexpr std::array<PlanFlag, 15> kPlanFlags{{
  {"objective", "O", {}, "gain (default), routing, kelly, counting, admission or fairness",
   [](FlagText text, PlanRequest& to) {
     to.settings.goal = choose_from<Goal>(text, plan::kGoalNames);
     to.settings.method = plan::methods_for(to.settings.goal).front();
   }, plan::kGoalNames},
  {"method", "M", {}, "greedy, lp, continuous-greedy or brute-force; some objectives have joint-lp, lagrangian, convex or randomized",
   [](FlagText text, PlanRequest& to) { to.settings.method = choose_from<plan::Method>(text, plan::kMethodNames); }, plan::kMethodNames},
  {"steps", "N", {}, "Of continuous-greedy (100; counting: 1000) and randomized (2000)",
   [](FlagText text, PlanRequest& to) { to.settings.steps = count_up_to(text, 1e5); }},
  {"samples", "N", {}, "Draws for each sampled gradient (500)",
   [](FlagText text, PlanRequest& to) { to.settings.samples = count_up_to(text, 1e7); }},
  {"paths", "N", Goal::routing, "candidate paths for each demand (10)",
   [](FlagText text, PlanRequest& to) { to.candidates.paths = count_up_to(text, 1000); }},
  {"stretch", "X", Goal::routing, "no candidate weighs more than X times the lightest (4)",
   [](FlagText text, PlanRequest& to) { to.candidates.stretch = number_between(text, 1, plan::kUnlimited); }},
  {"queue-cost", "C", Goal::kelly, "length (default), busy or second-moment",
   [](FlagText text, PlanRequest& to) { to.settings.queue_cost = choose_from<plan::QueueCost>(text, kQueueCostWords); }, kQueueCostWords},
  {"estimator", "E", Goal::kelly, "gradients by sampling (default), power-series or taylor",
   [](FlagText text, PlanRequest& to) { to.settings.estimator = choose_from<plan::Estimator>(text, kEstimatorWords); }, kEstimatorWords},
  {"order", "N", Goal::kelly, "the order of the series (2)",
   [](FlagText text, PlanRequest& to) { to.settings.order = count_up_to(text, 30); }},
  {"moment", "J", Goal::counting, "the moment of the counters to lower: 1, 2 (default) or 3",
   [](FlagText text, PlanRequest& to) { to.settings.counting.moment = count_up_to(text, 3); }},
  {"counter-law", "L", Goal::counting, "geometric (default) or poisson",
   [](FlagText text, PlanRequest& to) { to.settings.counting.law = choose_from<plan::CounterLaw>(text, kCounterLawWords); }, kCounterLawWords},
  {"least-rate", "X", Goal::counting, "objects a second that every queue gets (0.1)",
   [](FlagText text, PlanRequest& to) { to.settings.counting.least_rate = number_between(text, 1e-12, 1e12); }},
  {"kappa", "X", Goal::admission, "limit each link to this share of its load without caches",
   [](FlagText text, PlanRequest& to) { to.settings.kappa = parse_share(text); }},
  {"alpha", "X", Goal::fairness, "0 is plain gain, 1 (default) proportional fairness",
   [](FlagText text, PlanRequest& to) { to.settings.alpha = number_between(text, 0, 10); }},
  {"among", "G", Goal::fairness, "requests (default), items or users",
   [](FlagText text, PlanRequest& to) { to.settings.among = choose_from<plan::FairAmong>(text, kFairAmongWords); }, kFairAmongWords},
}};
// clang-format on

}  // namespace

std::vector<CommandOption> PlanFlags::options() {
  std::vector<CommandOption> options;
  options.reserve(kPlanFlags.size());
  for (const PlanFlag& flag : kPlanFlags) {
    options.push_back(
        {fmt::format("--{}", flag.name),
         flag.value_name,
         flag.goal ? fmt::format("For {}: {}", to_string(*flag.goal), flag.help) : flag.help,
         &values_[flag.name],
         {flag.choices.begin(), flag.choices.end()}});
  }
  return options;
}

PlanRequest PlanFlags::read(PlanRequest usual) const {
  PlanRequest request = std::move(usual);
  request.given = {{"objective", ""}, {"method", ""}};
  for (const PlanFlag& flag : kPlanFlags) {
    const std::string& text = values_.find(flag.name)->second;
    if (text.empty()) continue;
    if (flag.goal && flag.goal != request.settings.goal) {
      throw InputError(
          fmt::format("--{} goes with --objective {}", flag.name, to_string(*flag.goal)));
    }
    try {
      flag.apply(text, request);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--{}: {}", flag.name, error.what()));
    }
    if (&flag > &kPlanFlags[1]) request.given.emplace_back(flag.name, text);
  }
  request.given[0].second = to_string(request.settings.goal);
  request.given[1].second = to_string(request.settings.method);
  return request;
}

}  // namespace tiernet
