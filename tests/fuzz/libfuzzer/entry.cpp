// tiernet-fuzz --target=NAME [--prepare=FOLDER] [libFuzzer's flags and corpora]
// libFuzzer leaves flags with two dashes to us. Without a target, this lists them.
#include <cstdio>
#include <cstdlib>
#include <span>

#include <fmt/core.h>

#include "tests/fuzz/targets/scratch.hpp"
#include "tests/fuzz/targets/target.hpp"
#include "tests/fuzz/targets/tokens.hpp"

namespace tiernet::fuzz {
namespace {

const Target* chosen = nullptr;

std::string_view flag(std::span<char*> arguments, std::string_view prefix) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(prefix)) return argument.substr(prefix.size());
  }
  return {};
}

/// Writes the seeds and the dictionary as libFuzzer reads them.
void prepare(const std::filesystem::path& folder) {
  create_directories(folder / "seeds");
  for (int number = 0; const std::string& seed : chosen->seeds()) {
    write_file(folder / "seeds" / std::to_string(number++), seed);
  }
  std::string dictionary;
  for (const std::string& word : chosen->words()) {
    dictionary += '"';
    for (const std::uint8_t byte : bytes_of(word)) dictionary += fmt::format("\\x{:02x}", byte);
    dictionary += "\"\n";
  }
  write_file(folder / "dictionary", dictionary);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer chose these names.
extern "C" int LLVMFuzzerInitialize(const int* count, char*** values) {
  const std::span arguments(*values, *count);
  for (const Target& target : targets()) {
    if (target.name == flag(arguments, "--target=")) chosen = &target;
  }
  if (chosen == nullptr) {
    for (const Target& target : targets()) fmt::print("{}\n", target.name);
    std::exit(flag(arguments, "--target=").empty() ? 0 : 2);
  }
  if (const std::string_view folder = flag(arguments, "--prepare="); !folder.empty()) {
    prepare(folder);
    std::exit(0);
  }
  return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  Random random(seed);
  if (!chosen->reads_text || random.chance(0.4)) return LLVMFuzzerMutate(data, size, most);
  static const std::vector<std::string> words = chosen->words();
  std::string text(text_of({data, size}));
  change_a_token(text, words, random);
  return text.copy(reinterpret_cast<char*>(data), most);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->run({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)

}  // namespace tiernet::fuzz
