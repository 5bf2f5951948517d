#include "common/units.hpp"

#include <gmock/gmock.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

using namespace std::chrono_literals;

TEST(Units, ReadsTimes) {
  EXPECT_EQ(parse_duration("34ms"), 34ms);
  EXPECT_EQ(parse_duration(" 1.5 H "), 90min);
  EXPECT_EQ(parse_duration("0.019696s"), 19696us);
  EXPECT_EQ(parse_duration("0"), 0s);
}

TEST(Units, ReadsSizesAndCapacities) {
  EXPECT_EQ(parse_size("8KiB"), 8192);
  EXPECT_EQ(parse_size("2 mb"), 2'000'000);
  EXPECT_EQ(parse_capacity("5 objects"), (Capacity{5, Unit::objects}));
  EXPECT_EQ(parse_capacity("2GiB"), (Capacity{2ULL << 30, Unit::bytes}));
}

TEST(Units, TellsBitsFromBytesInRates) {
  EXPECT_EQ(parse_rate("1Gbit/s"), (Rate{125e6, Unit::bytes}));
  EXPECT_EQ(parse_rate("8Mbps"), (Rate{1e6, Unit::bytes}));
  EXPECT_EQ(parse_rate("8MBPS"), (Rate{1e6, Unit::bytes}));
  EXPECT_EQ(parse_rate("8MB/s"), (Rate{8e6, Unit::bytes}));
  EXPECT_EQ(parse_rate("600 objects/min"), (Rate{10, Unit::objects}));
}

TEST(Units, ReadsFrequenciesAndShares) {
  EXPECT_EQ(parse_frequency("10/s"), 10);
  EXPECT_EQ(parse_frequency("120 requests/min"), 2);
  EXPECT_EQ(parse_share("1%"), 0.01);
  EXPECT_EQ(parse_share("0.5"), 0.5);
}

TEST(Units, RefusesWhatItCannotBeSureOf) {
  for (const char* text : {"", "5", "-1s", "nan s", "inf s", "3 parsecs", "1,5s"}) {
    EXPECT_THROW(parse_duration(text), InputError) << text;
  }
  for (const char* text : {"5", "1.5 objects", "1e30GiB", "-1MiB"}) {
    EXPECT_THROW(parse_capacity(text), InputError) << text;
  }
  for (const char* text : {"10", "10/s", "0 objects/s", "1Gbit", "1e308GB/s", "1e-320 objects/d"}) {
    EXPECT_THROW(parse_rate(text), InputError) << text;
  }
  for (const char* text : {"1e308/ns", "1e-320/s"}) {
    EXPECT_THROW(parse_frequency(text), InputError) << text;
  }
  EXPECT_THROW(parse_share("101%"), InputError);
}

TEST(Units, FormatsForPeople) {
  EXPECT_EQ(format_size(1536), "1.50 KiB");
  EXPECT_EQ(format_duration(34ms), "34 ms");
}

}  // namespace
}  // namespace tiernet
