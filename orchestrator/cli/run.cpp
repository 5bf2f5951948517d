#include <fmt/core.h>

#include "orchestrator/cli/flags.hpp"
#include "orchestrator/cli/folders.hpp"
#include "orchestrator/cli/interrupt.hpp"
#include "orchestrator/cli/print_run.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/results/files.hpp"
#include "orchestrator/results/totals.hpp"
#include "orchestrator/scenario/profile.hpp"

namespace tiernet {
namespace {

class RunCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"run",
            "Run a scenario once",
            flags_.options(),
            {"tiernet run scenario.yaml",
             "tiernet run scenario.yaml --backend sim --set routers.cache=lru --out lru"}};
  }

  int execute() override {
    const NamedBackend backend = flags_.backend.choose();
    Scenario scenario = flags_.scenario.load();
    backend.check(scenario);
    {
      ProgressBar bar;
      add_workload_warnings(scenario, std::bind_front(&ProgressBar::show_step, &bar));
    }
    print_messages("note", backend.notes_on(scenario));
    catch_interrupts();
    const StoredRun run = run_in(prepare_folder(scenario), scenario, backend);
    print_run(run);
    return run.record.status == RunStatus::done ? kExitDone : kExitFailed;
  }

 private:
  [[nodiscard]] std::filesystem::path prepare_folder(const Scenario& scenario) const {
    if (flags_.out.empty()) return make_numbered_folder(scenario.name);
    clear_for_results(flags_.out, flags_.force);
    return flags_.out;
  }

  [[nodiscard]] StoredRun run_in(const std::filesystem::path& folder, const Scenario& scenario,
                                 const NamedBackend& backend) const {
    ProgressBar bar;
    const auto show = [&](const Progress& progress) {
      bar.show(ratio_of(progress.finished, scenario.operation_count),
               fmt::format("{} requests, {} s into the scenario",
                           format_count(static_cast<double>(progress.finished)),
                           format_count(to_seconds(progress.now))));
    };
    try {
      return run_and_record(scenario, backend,
                            {.speed = flags_.backend.speed,
                             .folder = folder,
                             .on_progress = show,
                             .interrupted = was_interrupted});
    } catch (...) {
      // No router ever ran. Unless a log says why, the folder would only block the next try.
      if (is_vacant(folder / kLogsFolder)) remove_run(folder);
      throw;
    }
  }

  RunFlags flags_;
};

}  // namespace

std::unique_ptr<Command> make_run_command() { return std::make_unique<RunCommand>(); }

}  // namespace tiernet
