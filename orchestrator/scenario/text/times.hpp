#pragma once

#include <cstdint>
#include <string_view>

#include "common/time.hpp"
#include "orchestrator/scenario/text/numbers.hpp"

namespace tiernet::input {

/// Which comes first in a date such as 01/02/2024.
enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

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
  DecimalMark mark_;
  DateOrder order_;
};

/// Whether the cell is a date in numbers that ends with the year.
bool has_date_order(std::string_view cell);
/// The order that a cell proves, as 25/12/2024 does.
DateOrder date_order_of(std::string_view cell);

}  // namespace tiernet::input
