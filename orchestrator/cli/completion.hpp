#pragma once

#include <span>
#include <string>
#include <string_view>

#include "orchestrator/cli/command.hpp"

namespace tiernet {

/// The scripts in packaging/completion call `tiernet __complete WORD...`.
inline constexpr std::string_view kCompleteWord = "__complete";

/// Prints what the last of `words` can become: the line `files`, the line `folders`, or the line
/// `words` and then each word with a tab and its help. It does not touch the options' targets.
void print_completions(std::span<const CommandUsage> commands, std::span<const std::string> words);

}  // namespace tiernet
