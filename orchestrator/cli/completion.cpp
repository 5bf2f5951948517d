#include "orchestrator/cli/completion.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "orchestrator/cli/key_offers.hpp"

namespace tiernet {
namespace {

/// Whole words, each with its help.
using Completions = std::map<std::string, std::string>;

void print_matches(const Completions& completions, std::string_view typed) {
  fmt::print("words\n");
  for (const auto& [word, help] : completions) {
    if (word.starts_with(typed)) fmt::print("{}\t{}\n", word, help);
  }
}

/// What can follow a dot after `key`: its own keys, or the parameters of what it can name.
std::vector<input::Key> keys_below(const input::Key& key) {
  std::vector<input::Key> keys = key.keys;
  for (const KeyOffer& offer : offers_for(key)) {
    for (const Parameter& parameter : offer.parameters) {
      keys.push_back({.name = parameter.name,
                      .type = input::Key::Type::any,
                      .help = offer.name + ": " + parameter.help,
                      .choices = parameter.choices});
    }
  }
  return keys;
}

/// Follows a path in which every step ends with a dot. A wrong step gives a key with nothing in it.
input::Key key_at(std::string_view path) {
  input::Key key = input::scenario_keys();
  for (std::size_t dot = 0; (dot = path.find('.')) != std::string_view::npos;) {
    if (key.shape != input::Key::Shape::one) {
      key.shape = input::Key::Shape::one;  // This step picks an item.
    } else {
      const std::vector<input::Key> below = keys_below(key);
      const auto found = std::ranges::find(below, path.substr(0, dot), &input::Key::name);
      key = found == below.end() ? input::Key() : *found;
    }
    path.remove_prefix(dot + 1);
  }
  return key;
}

/// KEY=VALUE, or KEY=A,B,C.
Completions complete_setting(const std::string& typed) {
  Completions completions;
  if (const std::size_t equals = typed.find('='); equals != std::string::npos) {
    const std::string before = typed.substr(0, typed.find_last_of("=,") + 1);
    for (const KeyOffer& offer : offers_for(key_at(typed.substr(0, equals) + '.'))) {
      completions.emplace(before + offer.name, offer.summary);
    }
    return completions;
  }
  const std::string before = typed.substr(0, typed.rfind('.') + 1);
  const input::Key parent = key_at(before);
  if (parent.shape == input::Key::Shape::list) return {{before + "0.", "The first item"}};
  if (parent.shape == input::Key::Shape::by_name) return {};
  for (const input::Key& key : keys_below(parent)) {
    completions.emplace(before + key.name + (key.type == input::Key::Type::section ? '.' : '='),
                        key.help);
  }
  return completions;
}

void complete_value(const CommandOption& option, const std::string& typed) {
  const std::string& kind = option.name.starts_with('-') ? option.value_name : option.name;
  if (kind == "FILE" || kind == "SCENARIO") return fmt::print("files\n");
  if (kind == "DIR") return fmt::print("folders\n");
  if (kind.starts_with("KEY=")) return print_matches(complete_setting(typed), typed);
  Completions completions;
  for (const std::string& choice : option.choices) completions.emplace(choice, "");
  print_matches(completions, typed);
}

void complete_command(const CommandUsage& command, std::span<const std::string> before,
                      const std::string& typed) {
  const CommandOption* awaiting_value = nullptr;
  std::size_t arguments_given = 0;
  for (const std::string& word : before) {
    if (awaiting_value != nullptr) {
      awaiting_value = nullptr;
    } else if (!word.starts_with('-')) {
      ++arguments_given;
    } else if (const auto flag = std::ranges::find(command.options, word, &CommandOption::name);
               flag != command.options.end() && !std::holds_alternative<bool*>(flag->target)) {
      awaiting_value = &*flag;
    }
  }
  if (awaiting_value != nullptr) return complete_value(*awaiting_value, typed);

  Completions flags{{"--help", "Show the flags, with examples"}};
  std::size_t arguments_seen = 0;
  for (const CommandOption& option : command.options) {
    const bool repeats = std::holds_alternative<std::vector<std::string>*>(option.target);
    if (option.name.starts_with('-')) {
      flags.emplace(option.name, option.help);
    } else if (!typed.starts_with('-') && (arguments_seen++ == arguments_given || repeats)) {
      return complete_value(option, typed);
    }
  }
  print_matches(flags, typed);
}

}  // namespace

void print_completions(std::span<const CommandUsage> commands, std::span<const std::string> words) {
  const std::string& typed = words.back();
  if (words.size() > 1) {
    const auto command = std::ranges::find(commands, words.front(), &CommandUsage::name);
    if (command == commands.end()) return print_matches({}, typed);
    return complete_command(*command, words.subspan(1, words.size() - 2), typed);
  }
  if (typed.starts_with('-')) {
    return print_matches({{"--help", "List the commands"}, {"--version", "Show the version"}},
                         typed);
  }
  Completions names;
  for (const CommandUsage& command : commands) names.emplace(command.name, command.summary);
  print_matches(names, typed);
}

}  // namespace tiernet
