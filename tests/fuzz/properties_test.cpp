// The fuzz targets, on their seeds and on a fixed series of mutations of them.
#include <algorithm>

#include <gtest/gtest.h>

#include "common/random.hpp"
#include "tests/fuzz/targets/target.hpp"
#include "tests/fuzz/targets/tokens.hpp"

namespace tiernet::fuzz {
namespace {

class Mutator {
 public:
  explicit Mutator(const Target& target)
      : seeds_(target.seeds()),
        words_(target.words()),
        reads_text_(target.reads_text),
        random_(stable_hash(target.name)) {}

  std::string next() {
    std::string input = any_of(seeds_);
    for (std::uint64_t edits = 1 + random_.below(3); edits > 0; --edits) edit(input);
    return input;
  }

 private:
  const std::string& any_of(const std::vector<std::string>& texts) {
    return texts[random_.below(texts.size())];
  }

  void edit(std::string& input) {
    if (reads_text_ && random_.chance(0.6)) return change_a_token(input, words_, random_);
    const std::size_t at = random_.below(input.size() + 1);
    const std::size_t length = random_.below(12);
    const std::string& other = any_of(seeds_);
    // clang-format off
    switch (random_.below(6)) {
      case 0: input.replace(at, 1, 1, static_cast<char>(random_.next())); break;
      case 1: input.erase(at, length); break;
      case 2: input.insert(at, any_of(words_)); break;
      case 3: input.replace(at, length, any_of(words_)); break;
      case 4: input.insert(at, other, random_.below(other.size() + 1), 8 * length); break;
      default: input.resize(at);
    }
    // clang-format on
  }

  std::vector<std::string> seeds_;
  std::vector<std::string> words_;
  bool reads_text_;
  Random random_;
};

class FuzzTarget : public testing::TestWithParam<std::size_t> {
 protected:
  /// Whether the input reached the target's deeper checks.
  bool run(const std::string& input) const {
    try {
      return target.run(bytes_of(input));
    } catch (const std::exception& error) {
      ADD_FAILURE() << error.what() << "\ninput: " << testing::PrintToString(input);
      return false;
    }
  }

  const Target& target = targets()[GetParam()];
};

TEST_P(FuzzTarget, KeepsItsPromisesOnItsSeeds) {
  const std::vector<std::string> seeds = target.seeds();
  const auto deep = std::ranges::count_if(seeds, [this](const auto& seed) { return run(seed); });
  EXPECT_GT(deep, std::ssize(seeds) / 3) << "the seeds no longer reach far";
}

TEST_P(FuzzTarget, KeepsItsPromisesOnMutations) {
  Mutator mutator(target);
  int deep = 0;
  for (int count = 0; count < target.quick_runs && !HasFailure(); ++count) {
    deep += run(mutator.next()) ? 1 : 0;
  }
  EXPECT_TRUE(HasFailure() || deep > target.quick_runs / 50) << "the mutations no longer reach far";
}

INSTANTIATE_TEST_SUITE_P(, FuzzTarget, testing::Range(std::size_t{0}, targets().size()),
                         [](const auto& test) { return targets()[test.param].name; });

}  // namespace
}  // namespace tiernet::fuzz
