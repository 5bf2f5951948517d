#include "orchestrator/scenario/settings/setting.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "common/units.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {

const Setting& Setting::operator[](std::string_view key) const {
  static const Setting nothing;
  const auto found = std::ranges::find(children, key, &Setting::name);
  return found == children.end() ? nothing : *found;
}

Setting& Setting::child(std::string_view key) {
  const auto found = std::ranges::find(children, key, &Setting::name);
  if (found != children.end()) return *found;
  return children.emplace_back(Setting{.name = std::string(key), .place = place});
}

const Setting& Setting::require(std::string_view key) const {
  if ((*this)[key].kind == Kind::absent) fail(fmt::format("the key '{}' is missing", key));
  return (*this)[key];
}

const Setting& Setting::one_of(std::initializer_list<std::string_view> keys) const {
  const Setting* chosen = nullptr;
  for (const std::string_view key : keys) {
    const Setting& value = (*this)[key];
    if (!value.given()) continue;
    if (chosen != nullptr) {
      value.fail(fmt::format("give either '{}' or '{}', not both", chosen->name, key));
    }
    chosen = &value;
  }
  if (chosen == nullptr) fail(fmt::format("expected one of the keys {}", fmt::join(keys, ", ")));
  return *chosen;
}

void Setting::forbid(std::initializer_list<std::string_view> keys, std::string_view reason) const {
  for (const std::string_view key : keys) {
    if ((*this)[key].given()) (*this)[key].fail(reason);
  }
}

std::span<const Setting> Setting::items() const {
  if (is_list() || kind == Kind::absent) return children;
  return {this, 1};
}

InputError Setting::error(std::string_view cause) const {
  return {place.source ? *place.source : "scenario", place.line,
          path.empty() ? std::string(cause) : fmt::format("{}: {}", path, cause)};
}

void Setting::expected(std::string_view what) const {
  const char* shape = is_list() ? "a list" : is_map() ? "a map" : "nothing";
  fail(fmt::format("expected {}, found {}", what, is_scalar() ? in_quotes(text) : shape));
}

const std::string& Setting::scalar() const {
  if (!is_scalar()) expected("a single value");
  return text;
}

bool Setting::flag() const {
  const std::string word = lower_case(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word != "false" && word != "no" && word != "off") expected("true or false");
  return false;
}

std::uint64_t Setting::count() const {
  std::string digits = text;
  std::erase(digits, '_');
  if (const auto exact = to_unsigned(digits)) return *exact;
  const double value = to_number(digits).value_or(-1);
  if (value < 0 || value > 0x1p53 || value != std::floor(value)) expected("a whole number");
  return static_cast<std::uint64_t>(value);
}

double Setting::number() const {
  const double value = as(parse_number);
  if (value < 0) expected("a number of 0 or more");
  return value;
}

void assign_paths(Setting& setting) {
  std::size_t index = 0;
  for (Setting& child : setting.children) {
    child.path = (setting.path.empty() ? "" : setting.path + ".") +
                 (setting.is_list() ? std::to_string(index++) : child.name.substr(0, 100));
    assign_paths(child);
  }
}

}  // namespace tiernet::input
