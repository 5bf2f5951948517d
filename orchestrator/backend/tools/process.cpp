#include "orchestrator/backend/tools/process.hpp"

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <thread>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace tiernet {
namespace {

/// Unlike a pipe it never fills, so nobody has to read while the program runs.
Descriptor memory_file(std::string_view content = {}) {
  Descriptor file(memfd_create("tiernet", MFD_CLOEXEC), "cannot start a program");
  if (pwrite(file.get(), content.data(), content.size(), 0) < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a program");
  }
  return file;
}

Descriptor open_output(const std::filesystem::path& log) {
  if (log.empty()) return memory_file();
  return {open(log.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666),
          "cannot write " + log.string()};
}

std::string content_of(const Descriptor& file) {
  std::string text(std::max<off_t>(lseek(file.get(), 0, SEEK_END), 0), '\0');
  text.resize(std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

/// False if time ran out.
template <class Condition>
bool wait_until(Condition condition, Duration timeout, Duration period = kPollPeriod) {
  const auto began = std::chrono::steady_clock::now();
  while (!condition()) {
    if (std::chrono::steady_clock::now() - began > timeout) return false;
    std::this_thread::sleep_for(period);
  }
  return true;
}

}  // namespace

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Words environment_with(const std::map<std::string, std::string>& variables) {
  Words all;
  for (const auto& [name, value] : variables) all.push_back(fmt::format("{}={}", name, value));
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    if (!variables.contains(text.substr(0, text.find('=')))) all.push_back(text);
  }
  return all;
}

std::vector<char*> null_terminated(Words& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::string variable_or(const char* name, const std::string& fallback) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : fallback;
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
  Words folders{""};
  if (name.find('/') == std::string::npos) {
    folders = absl::StrSplit(variable_or("PATH", "/usr/bin:/bin"), ':', absl::SkipEmpty());
  }
  for (const std::string& folder : folders) {
    std::filesystem::path file = std::filesystem::path(folder) / name;
    if (access(file.c_str(), X_OK) == 0 && !is_directory(file)) return file;
  }
  return std::nullopt;
}

bool poll_until(const std::function<bool()>& condition, Duration timeout,
                const InterruptCheck& interrupted, Duration period) {
  const auto is_met = [&] {
    if (condition()) return true;
    if (interrupted && interrupted()) throw std::runtime_error("interrupted");
    return false;
  };
  return wait_until(is_met, timeout, period);
}

Process::Process(const ProcessSpec& spec)
    : output_(open_output(spec.log)), errors_(open_output(spec.log)), grace_(spec.grace) {
  const auto program = find_program(spec.command.front());
  if (!program) throw std::runtime_error(fmt::format("{} is not installed", spec.command.front()));
  const Descriptor input = memory_file(spec.input);
  Words command = spec.command;
  Words environment = environment_with(spec.variables);
  const std::vector<char*> arguments = null_terminated(command);
  const std::vector<char*> variables = null_terminated(environment);

  const pid_t parent = getpid();
  id_ = fork();
  if (id_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start a program");
  if (id_ > 0) return;

  // We may have had threads, so only system calls are safe here.
  std::signal(SIGTERM, SIG_DFL);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (!spec.uses_terminal) {
    setpgid(0, 0);
    dup2(input.get(), STDIN_FILENO);
    dup2(output_.get(), STDOUT_FILENO);
    dup2(errors_.get(), STDERR_FILENO);
  }
  constexpr int kChannel = 3;
  if (spec.channel >= 0 && dup2(spec.channel, kChannel) >= 0) fcntl(kChannel, F_SETFD, 0);
  closefrom(spec.channel >= 0 ? kChannel + 1 : kChannel);
  if (getppid() == parent) execve(program->c_str(), arguments.data(), variables.data());
  _exit(127);
}

Process::~Process() {
  if (has_ended()) return;
  kill(id_, SIGTERM);
  if (wait_until([this] { return has_ended(); }, grace_)) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

bool Process::has_ended() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) != 0) status_ = status;
  return status_.has_value();
}

std::string Process::output() const { return content_of(output_); }

std::string Process::complaint() const {
  Words lines = lines_of(content_of(errors_));
  std::erase_if(lines, [](const std::string& line) {
    return line.find("--help") != std::string::npos || line.starts_with("Encountered errors");
  });
  if (!lines.empty()) return std::string(absl::StripAsciiWhitespace(lines.back()));
  const int status = status_.value_or(0);
  return WIFSIGNALED(status) ? fmt::format("killed by signal {}", WTERMSIG(status))
                             : fmt::format("exit status {}", WEXITSTATUS(status));
}

std::string output_of(const ProcessSpec& spec, const InterruptCheck& interrupted,
                      Duration timeout) {
  Process process(spec);
  const bool ended = poll_until([&] { return process.has_ended(); }, timeout, interrupted);
  if (process.succeeded()) return process.output();
  throw std::runtime_error(
      fmt::format("{}: {}", spec.command.front(), ended ? process.complaint() : "timed out"));
}

bool succeeds(const Words& command) {
  if (!find_program(command.front())) return false;
  Process process({.command = command});
  poll_until([&] { return process.has_ended(); }, std::chrono::minutes(1));
  return process.succeeded();
}

Words lines_of(const std::string& text) {
  return absl::StrSplit(text, absl::ByAnyChar("\r\n"), absl::SkipWhitespace());
}

}  // namespace tiernet
