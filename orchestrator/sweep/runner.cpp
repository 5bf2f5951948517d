#include "orchestrator/sweep/runner.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <memory>
#include <system_error>
#include <thread>

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/error.hpp"
#include "orchestrator/results/files.hpp"
#include "orchestrator/results/fingerprint.hpp"
#include "orchestrator/results/totals.hpp"
#include "orchestrator/scenario/profile.hpp"

namespace tiernet {
namespace {

void record_job_failure(const SweepJob& job, std::string failure) {
  write_record(job.folder, {.seed = job.seed,
                            .fingerprint = job.combination->fingerprint,
                            .status = RunStatus::failed,
                            .failure = std::move(failure)});
}

/// Moves runs to a numbered folder under `parent`, which is then a sweep's folder of its own.
void set_aside(const Sweep& sweep, const std::vector<SweepJob>& runs,
               const std::filesystem::path& parent) {
  std::filesystem::path folder;
  for (int number = 1; folder.empty() || exists(folder); ++number) {
    folder = parent / std::to_string(number);
  }
  make_results_folder(folder);
  write_sweep(sweep, folder);
  for (const SweepJob& run : runs) {
    std::filesystem::rename(run.folder, folder / run.folder.filename());
  }
}

/// One job in a child process.
class Worker {
 public:
  Worker(const SweepRequest& request, const SweepJob& job, const SweepHooks& hooks) : job_(job) {
    remove_run(job.folder);
    make_results_folder(job.folder);
    std::fflush(nullptr);
    const pid_t parent = getpid();
    process_ = fork();
    if (process_ < 0) throw std::system_error(errno, std::generic_category(), "cannot fork");
    if (process_ > 0) return;
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() == parent) work(request, hooks);
    _exit(0);
  }

  [[nodiscard]] const SweepJob& job() const { return job_; }
  [[nodiscard]] double progress() const { return shared_->progress; }
  void stop() { shared_->stop = true; }

  /// Whether the process has ended. Its folder then says how.
  bool reap() {
    int status = 0;
    if (waitpid(process_, &status, WNOHANG) == 0) return false;
    if (job_.read().record.status == RunStatus::unfinished && !shared_->stop) {
      record_job_failure(job_, WIFSIGNALED(status)
                                   ? fmt::format("its process was ended by signal {} ({})",
                                                 WTERMSIG(status), strsignal(WTERMSIG(status)))
                                   : "its process ended without results");
    }
    return true;
  }

 private:
  struct Shared {
    std::atomic<double> progress{0};
    std::atomic<bool> stop{false};
  };
  struct Unmap {
    void operator()(Shared* shared) const { munmap(shared, sizeof(Shared)); }
  };

  static Shared* map_shared() {
    void* memory =
        mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    return new (memory) Shared;
  }

  /// Nothing may unwind from here into the parent's code.
  // NOLINTNEXTLINE(bugprone-exception-escape): the parent reports the abort.
  void work(const SweepRequest& request, const SweepHooks& hooks) noexcept {
    try {
      std::vector<Override> overrides = job_.combination->overrides;
      overrides.push_back({"seed", std::to_string(job_.seed)});
      Scenario scenario = load_scenario(request.scenario, overrides);
      add_workload_warnings(scenario);
      if (fingerprint_run(scenario, request.backend, request.speed) !=
          job_.combination->fingerprint) {
        throw InputError("the scenario, or a file that it names, changed during the sweep");
      }
      const auto note = [&](const Progress& progress) {
        shared_->progress = ratio_of(progress.finished, scenario.operation_count);
      };
      run_and_record(
          scenario, request.backend,
          {.speed = request.speed, .folder = job_.folder, .on_progress = note, .interrupted = [&] {
             return shared_->stop || hooks.interrupted();
           }});
    } catch (const std::exception& error) {
      record_job_failure(job_, error.what());
    }
  }

  const SweepJob& job_;
  std::unique_ptr<Shared, Unmap> shared_{map_shared()};
  pid_t process_ = 0;
};

}  // namespace

Shard parse_shard(std::string_view text) {
  const auto number = [](std::string_view digits) -> std::size_t {
    std::size_t value = 0;
    const char* first = digits.data();
    const char* end = first + digits.size();
    return std::from_chars(first, end, value).ptr == end ? value : 0;
  };
  const std::size_t slash = text.find('/');
  const Shard shard{number(text.substr(0, slash)), number(text.substr(slash + 1))};
  if (slash == std::string_view::npos || shard.index < 1 || shard.index > shard.count) {
    throw InputError(fmt::format("--shard {}: expected I/N with I from 1 to N, such as 2/4", text));
  }
  return shard;
}

std::vector<SweepJob> list_jobs(const Sweep& sweep, const std::filesystem::path& folder,
                                Shard shard) {
  std::vector<SweepJob> jobs;
  std::size_t dealt = 0;
  for (const Combination& combination : sweep.combinations) {
    for (const std::uint64_t seed : combination.seeds) {
      if (dealt++ % shard.count + 1 != shard.index) continue;
      jobs.push_back({&combination, seed, folder / sweep.run_name(combination, seed)});
    }
  }
  return jobs;
}

std::size_t prepare_to_resume(const Sweep& sweep, const std::filesystem::path& folder) {
  std::map<std::filesystem::path, std::string> planned;
  for (const SweepJob& job : list_jobs(sweep, folder)) {
    planned[job.folder] = job.combination->fingerprint;
  }
  const Sweep earlier = read_sweep(folder);
  std::vector<std::filesystem::path> abandoned;
  std::vector<SweepJob> outdated;
  for (const SweepJob& job : list_jobs(earlier, folder)) {
    const auto again = planned.find(job.folder);
    if (again != planned.end() && again->second == job.combination->fingerprint) continue;
    if (job.read().record.status != RunStatus::done) {
      abandoned.push_back(job.folder);
    } else if (again != planned.end() &&
               have_same_inputs(again->second, job.combination->fingerprint)) {
      outdated.push_back(job);
    } else {
      throw InputError(
          folder.string(), 0,
          fmt::format("holds a finished run ({}) {}; choose another --out, or start afresh with "
                      "--force",
                      earlier.run_label(*job.combination, job.seed),
                      again == planned.end()
                          ? "that this sweep does not have"
                          : "but the scenario, its files or the flags have changed since"));
    }
  }
  for (const std::filesystem::path& run : abandoned) remove_run(run);
  if (!outdated.empty()) set_aside(earlier, outdated, folder / kOutdatedFolder);
  return outdated.size();
}

void run_jobs(const SweepRequest& request, const std::vector<SweepJob>& jobs, std::size_t at_once,
              const SweepHooks& hooks) {
  std::vector<std::unique_ptr<Worker>> workers;
  std::size_t started = 0;
  for (;;) {
    while (!hooks.interrupted() && started < jobs.size() && workers.size() < at_once) {
      workers.push_back(std::make_unique<Worker>(request, jobs[started++], hooks));
    }
    if (workers.empty()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));

    auto done = static_cast<double>(started);
    for (std::unique_ptr<Worker>& worker : workers) {
      if (hooks.interrupted()) worker->stop();
      if (worker->reap()) {
        hooks.on_end(worker->job());
        worker.reset();
      } else {
        done -= 1 - worker->progress();
      }
    }
    std::erase(workers, nullptr);
    hooks.on_progress(done);
  }
}

}  // namespace tiernet
