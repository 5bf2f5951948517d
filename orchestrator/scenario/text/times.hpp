#pragma once

#include <cstdint>
#include <string_view>

#include "common/time.hpp"
#include "orchestrator/scenario/text/numbers.hpp"

namespace tiernet::input {

/// Which comes first in a date such as 01/02/2024.
enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// As a unit: the numbers are dates, as in 20240131235959 or 20240131.
inline constexpr std::string_view kCompactDates = "YYYYMMDDhhmmss";

/// The unit in which a number that is too large for seconds is a time of our day, if there is one.
std::string_view unit_by_magnitude(double number);

/// Reads the cells of a time column: numbers, times with a unit, times of day, and dates.
class TimeParser {
 public:
  /// `unit` is that of a bare number. Anything but a unit of time stands for seconds.
  explicit TimeParser(std::string_view unit = "", DecimalMark mark = DecimalMark::unknown,
                      DateOrder order = DateOrder::unknown);

  /// A date gives the time since 1970. Throws an InputError; the caller adds the place.
  [[nodiscard]] Time parse(std::string_view cell) const;

 private:
  [[nodiscard]] Time parse_amount(std::string_view cell) const;

  std::int64_t unit_ = 1'000'000'000;  ///< In nanoseconds.
  bool is_compact_ = false;
  DecimalMark mark_;
  DateOrder order_;
};

/// Whether the cell is a date in numbers that ends with the year.
bool has_date_order(std::string_view cell);
/// The order that a cell proves, as 25/12/2024 does.
DateOrder date_order_of(std::string_view cell);

}  // namespace tiernet::input
