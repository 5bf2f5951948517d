#include <algorithm>

#include <fmt/core.h>

#include "orchestrator/cli/flags.hpp"
#include "orchestrator/cli/plan_flags.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/plan/plan_file.hpp"
#include "orchestrator/results/json.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/candidate_paths.hpp"

namespace tiernet {
namespace {

/// By plan::Goal.
constexpr std::array<std::string_view, 6> kValueMeanings{
    "caching gain, a second",
    "caching gain over the lightest paths, a second",
    "fall in queue cost",
    "fall in queue cost, from empty caches and the least rates",
    "utility of the admitted rates",
    "sum of the utilities of the gains"};

void print_plan(const plan::Plan& made, const std::filesystem::path& file) {
  const plan::Solution& solution = made.solution;
  const auto figure = [](double value) { return fmt::format("{:.6g}", value); };
  TextRows rows{{"Value", figure(solution.value),
                 std::string(kValueMeanings[static_cast<std::size_t>(made.goal)])}};
  if (const auto bound = solution.upper_bound) {
    // A utility has no natural zero, so a share of it would mean nothing.
    const bool is_utility = made.goal == plan::Goal::admission || made.goal == plan::Goal::fairness;
    rows.push_back(
        {"Upper bound", figure(*bound),
         is_utility || *bound <= 0
             ? "no plan is better by more than " + figure(std::max(0.0, *bound - solution.value))
             : "the plan reaches " + format_percent(solution.value / *bound) + " of it"});
  }
  if (solution.queue_cost)
    rows.push_back({"Queue cost", figure(*solution.queue_cost), "summed over the queues"});
  rows.push_back({"Routing cost", figure(solution.routing_cost),
                  figure(solution.routing_cost + solution.caching_gain) + " without these copies"});
  fmt::print("{}: {} by {}, for {} at {}\n\n{}\nPlan: {}\n", printable(made.scenario.name),
             made.made_with[0].second, made.made_with[1].second,
             input::count_of(made.model.demands().size(), "demand"),
             input::count_of(made.model.graph.nodes.size(), "node"), format_columns(rows, 3),
             printable(file.string()));
}

void print_plan_json(const plan::Plan& made, const std::filesystem::path& file) {
  ResultsJson json{{"format", 1},
                   {"objective", made.made_with[0].second},
                   {"method", made.made_with[1].second},
                   {"file", file.string()},
                   {"demands", made.model.demands().size()}};
  for (const auto& [name, value] : plan::figures_of(made.solution)) json[name] = value;
  fmt::print("{}\n", to_text(json));
}

class PlanCommand final : public Command {
 public:
  CommandUsage usage() override {
    std::vector<CommandOption> options = scenario_flags_.options();
    options.insert(
        options.end(),
        {{"--out", "FILE", "The plan's file (default: one in results/)", &out_},
         {"--force", "", "Replace that file", &force_},
         {"--json", "", "Print JSON for a script to read", &json_},
         {"--no-bound", "", "Leave out the upper bound, which can take the longest", &no_bound_},
         {"--keep", "", "Keep the copies of the scenario's own plan, and add to them", &keep_},
         {"--bottleneck-rates", "", "Draw link rates just above the highest load", &bottlenecks_}});
    for (CommandOption& option : plan_flags_.options()) options.push_back(std::move(option));
    return {"plan",
            "Work out a placement offline, with its value and an upper bound",
            std::move(options),
            {"tiernet plan scenario.yaml --method lp --out plan.yaml && tiernet run plan.yaml",
             "tiernet plan scenario.yaml --objective fairness --alpha 2 --among users"}};
  }

  int execute() override {
    refuse_to_overwrite();
    const Scenario scenario = scenario_flags_.load({.for_planning = true});
    print_messages("note", scenario.notes);
    const PlanRequest request = read_request(scenario);
    const plan::Goal goal = request.settings.goal;

    plan::Wishes wishes = plan::expected_wishes(scenario);
    plan::ModelOptions options{.keep_placement = keep_};
    if (goal == plan::Goal::routing) options.candidates = request.candidates;
    plan::Model model = plan::model_of(scenario, wishes, options);
    if (bottlenecks_) draw_link_rates(model, scenario.seed);
    const plan::Solution solution = plan::solve(model, request.settings);

    const plan::Plan made{scenario, wishes,        model, solution,
                          goal,     request.given, keep_, bottlenecks_};
    const std::filesystem::path file = out_.empty() ? numbered_file(scenario.name) : out_;
    if (file.has_parent_path()) make_results_folder(file.parent_path());
    write_results_file(file, plan::to_yaml(made));
    (json_ ? print_plan_json : print_plan)(made, file);
    print_messages("warning", load_scenario(file).warnings);
    warn_of_chunks(scenario, goal);
    return kExitDone;
  }

 private:
  void refuse_to_overwrite() const {
    std::error_code ignored;
    if (out_.empty() || !std::filesystem::exists(out_, ignored)) return;
    if (!std::filesystem::is_regular_file(out_, ignored)) {
      throw InputError(out_, 0, "is not a file; --out names the plan's file, such as plan.yaml");
    }
    if (!force_)
      throw InputError(out_, 0, "already exists; choose another --out, or replace it with --force");
  }

  [[nodiscard]] PlanRequest read_request(const Scenario& scenario) const {
    PlanRequest request = plan_flags_.read(
        {{.with_bound = !no_bound_, .seed = scenario.seed},
         input::candidate_limits(scenario.routers.front()).value_or(gain::CandidateLimits{})});
    using enum plan::Goal;
    const plan::Goal goal = request.settings.goal;
    if (keep_ && (goal == routing || goal == counting || goal == admission)) {
      throw InputError("--keep goes with the objectives gain, kelly and fairness");
    }
    if (keep_ && scenario.placement.empty())
      throw InputError("--keep needs a scenario with plan.placement");
    if (bottlenecks_ && goal != kelly)
      throw InputError("--bottleneck-rates goes with --objective kelly");
    if (keep_) request.given.emplace_back("keep", "true");
    return request;
  }

  static void draw_link_rates(plan::Model& model, std::uint64_t seed) {
    Random random = Random(seed).fork("bottlenecks");
    const std::vector<double> rates = plan::bottleneck_rates(model, random);
    for (const plan::Index link : plan::indices_of(rates))
      model.graph.links[link].rate = rates[link];
  }

  static std::string numbered_file(const std::string& name) {
    for (int number = 1;; ++number) {
      std::string file = fmt::format("results/{}-plan-{}.yaml", to_file_name(name), number);
      if (!std::filesystem::exists(file)) return file;
    }
  }

  static void warn_of_chunks(const Scenario& scenario, plan::Goal goal) {
    const CatalogConfig& catalog = *scenario.catalog.config;
    if (goal != plan::Goal::kelly || std::ranges::max(catalog.sizes) <= catalog.chunk_size) return;
    print_message("warning",
                  "links queue chunks, but the plan takes each object for one packet; a run will "
                  "agree with its queue cost only if objects have one chunk");
  }

  ScenarioFlags scenario_flags_;
  PlanFlags plan_flags_;
  std::string out_;
  bool force_ = false;
  bool json_ = false;
  bool no_bound_ = false;
  bool keep_ = false;
  bool bottlenecks_ = false;
};

}  // namespace

std::unique_ptr<Command> make_plan_command() { return std::make_unique<PlanCommand>(); }

}  // namespace tiernet
