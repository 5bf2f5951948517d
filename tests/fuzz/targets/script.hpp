#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

#include "common/random.hpp"
#include "node/model/ids.hpp"

namespace tiernet::fuzz {

/// Reads an input as a series of choices. Past its end, each is the first on offer.
class Script {
 public:
  explicit Script(Bytes input) : rest_(input) {}

  [[nodiscard]] bool ended() const { return rest_.empty(); }

  Bytes take(std::size_t most) {
    const Bytes taken = rest_.first(std::min(most, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return taken;
  }

  std::uint64_t number(std::size_t bytes) {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : take(bytes)) value = value << 8 | byte;
    return value;
  }

  std::uint32_t below(std::size_t bound) {
    return static_cast<std::uint32_t>(number(bound <= 256 ? 1 : 3) % bound);
  }

  bool one_in(std::size_t chances) { return below(chances) + 1 == chances; }

  template <class T>
  T pick(std::initializer_list<T> options) {
    return options.begin()[below(options.size())];
  }

  /// Small, or at the edge of some type, more often than not.
  std::uint64_t edgy_number() {
    if (one_in(2)) return below(8);
    if (one_in(3)) return number(8);
    constexpr std::uint64_t kOne = 0x3ff0ULL << 48;  // As doubles.
    constexpr std::uint64_t kInfinity = 0x7ff0ULL << 48;
    return pick<std::uint64_t>({64, 255, 65'536, INT32_MAX, UINT32_MAX, INT64_MAX, UINT64_MAX, kOne,
                                kOne | 1ULL << 63, kInfinity, kInfinity - 1});
  }

 private:
  Bytes rest_;
};

/// Any bytes are a script, so random ones make good seeds.
inline std::vector<std::string> random_scripts(std::size_t count, std::size_t length) {
  Random random(length);
  std::vector<std::string> scripts(count, std::string(length, '\0'));
  for (std::string& script : scripts) {
    std::ranges::generate(script, [&] { return static_cast<char>(random.next()); });
  }
  return scripts;
}

inline std::vector<std::string> script_words() {
  return {std::string(8, '\0'), std::string(8, '\1'), std::string(8, '\xff')};
}

}  // namespace tiernet::fuzz
