#include "tests/fuzz/targets/tokens.hpp"

#include <algorithm>
#include <array>

namespace tiernet::fuzz {

void change_a_token(std::string& text, std::span<const std::string> words, Random& random) {
  constexpr std::array kNumbers{"0",
                                "1",
                                "2",
                                "3",
                                "61",
                                "100",
                                "0.999999999",
                                "-1",
                                "1e-320",
                                "1e-300",
                                "1e-9",
                                "9999",
                                "1e9",
                                "4294967295",
                                "4294967296",
                                "1e18",
                                "9223372036854775807",
                                "18446744073709551615",
                                "1e300",
                                "1.7e308"};
  const bool is_number = !random.chance(0.3);
  const std::string_view letters = is_number ? "0123456789." : "abcdefghijklmnopqrstuvwxyz_-";
  const std::size_t inside = text.find_first_of(letters, random.below(text.size() + 1));
  if (inside == std::string::npos) return;
  const std::size_t start = text.find_last_not_of(letters, inside) + 1;
  const std::size_t end = std::min(text.find_first_not_of(letters, inside), text.size());
  text.replace(
      start, end - start,
      is_number ? kNumbers[random.below(kNumbers.size())] : words[random.below(words.size())]);
}

}  // namespace tiernet::fuzz
