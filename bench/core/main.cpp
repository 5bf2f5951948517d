// One measurement of a part of the router core, with no I/O, printed as JSON.

#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/core/trials.hpp"

int main(int count, char** arguments) {
  using namespace tiernet::bench;
  try {
    const std::vector<std::string> words(arguments + 1, arguments + count);
    const auto is = [&](const char* trial, std::size_t values = 3) {
      return words.size() == values + 1 && words[0] == trial;
    };
    const auto number = [&](int at) { return static_cast<std::uint32_t>(std::stoul(words[at])); };
    if (is("trace", 4)) {
      write_trace(words[1], number(2), number(3), number(4));
    } else if (is("replay")) {
      replay(words[1], words[2], number(3));
    } else if (is("vip-slot")) {
      time_vip_slot(number(1), number(2), number(3));
    } else {
      throw std::runtime_error(
          "usage: trace FILE OBJECTS REQUESTS MEAN_SIZE | replay FILE POLICY CAPACITY | "
          "vip-slot OBJECTS ACTIVE SLOTS");
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench-core: %s\n", error.what());
    return 1;
  }
}
