#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/error.hpp"

namespace tiernet::input {

/// Where a value was written: a line of a file, or a command-line flag with line 0.
struct Place {
  std::shared_ptr<const std::string> source;
  std::size_t line = 0;
};

/// One value of a scenario, which knows where it came from.
struct Setting {
  enum class Kind : std::uint8_t { absent, scalar, list, map };

  Kind kind = Kind::absent;
  std::string text;
  std::vector<Setting> children;
  std::string name;  ///< Its key in the map above it.
  std::string path;  ///< Dotted, from the top.
  Place place;
  bool is_default = false;

  [[nodiscard]] bool is_scalar() const { return kind == Kind::scalar; }
  [[nodiscard]] bool is_list() const { return kind == Kind::list; }
  [[nodiscard]] bool is_map() const { return kind == Kind::map; }
  /// Whether the user wrote it.
  [[nodiscard]] bool given() const { return kind != Kind::absent && !is_default; }

  /// An absent value if there is no such key.
  const Setting& operator[](std::string_view key) const;
  /// Adds the key if it is missing.
  Setting& child(std::string_view key);
  [[nodiscard]] const Setting& require(std::string_view key) const;
  /// The one of `keys` that is given. It is an error if there are several, or none.
  [[nodiscard]] const Setting& one_of(std::initializer_list<std::string_view> keys) const;
  /// Fails at the first of `keys` that is given.
  void forbid(std::initializer_list<std::string_view> keys, std::string_view reason) const;
  /// The items of a list; any other value stands for a list of itself.
  [[nodiscard]] std::span<const Setting> items() const;

  /// Reads "FILE:LINE: KEY: CAUSE".
  [[nodiscard]] InputError error(std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const { throw error(cause); }
  /// Fails with "expected WHAT, found ...".
  [[noreturn]] void expected(std::string_view what) const;

  /// Calls `action`, and adds this place to its InputError.
  template <class Action>
  decltype(auto) blame(Action action) const {
    try {
      return action();
    } catch (const InputError& caught) {
      fail(caught.what());
    }
  }

  [[nodiscard]] const std::string& scalar() const;
  template <class Parse>
  auto as(Parse parse) const {
    const std::string& value = scalar();
    return blame([&] { return parse(value); });
  }
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::uint64_t count() const;
  [[nodiscard]] double number() const;
};

/// Gives every value below `setting` its path.
void assign_paths(Setting& setting);

}  // namespace tiernet::input
