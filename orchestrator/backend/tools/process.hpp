#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "common/descriptor.hpp"
#include "common/time.hpp"

namespace tiernet {

using Words = std::vector<std::string>;
using InterruptCheck = std::function<bool()>;

Words operator+(Words first, const Words& second);

/// Looks in $PATH, unless `name` has a slash.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// The value of an environment variable, or `fallback` if it is unset or empty.
std::string variable_or(const char* name, const std::string& fallback = "");

/// Our own environment, as NAME=VALUE, with `variables` set in it.
Words environment_with(const std::map<std::string, std::string>& variables);

/// As exec takes them. They point into `words`.
std::vector<char*> null_terminated(Words& words);

inline constexpr Duration kPollPeriod = std::chrono::milliseconds(10);

/// Polls `condition`. False if time ran out; throws if `interrupted` is given and says so.
bool poll_until(const std::function<bool()>& condition, Duration timeout,
                const InterruptCheck& interrupted = {}, Duration period = kPollPeriod);

struct ProcessSpec {
  Words command;  ///< No shell reads it.
  std::map<std::string, std::string> variables;
  std::string input;
  /// Takes both outputs. If empty, they are kept in memory.
  std::filesystem::path log;
  /// Shares our standard streams and gets our Ctrl-C. Other children are left to finish their step.
  bool uses_terminal = false;
  int channel = -1;                           ///< Becomes its descriptor 3.
  Duration grace = std::chrono::seconds(10);  ///< Between SIGTERM and SIGKILL.
};

/// Another program. It is ended with this object, and gets SIGTERM if we are killed.
class Process {
 public:
  explicit Process(const ProcessSpec& spec);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  bool has_ended();
  [[nodiscard]] bool succeeded() const { return status_ == 0; }
  [[nodiscard]] std::string output() const;
  /// One line on why it failed.
  [[nodiscard]] std::string complaint() const;

 private:
  Descriptor output_;
  Descriptor errors_;
  Duration grace_;
  pid_t id_ = 0;
  std::optional<int> status_;
};

/// Runs a program to its end and returns its output. Throws, in one line, if it fails.
std::string output_of(const ProcessSpec& spec, const InterruptCheck& interrupted = {},
                      Duration timeout = std::chrono::minutes(15));

/// Whether a program exists, runs and exits with 0.
bool succeeds(const Words& command);

/// Without the empty ones.
Words lines_of(const std::string& text);

}  // namespace tiernet
