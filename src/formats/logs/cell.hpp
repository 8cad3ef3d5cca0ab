// What the text of a cell says as a truth value, a number or a time.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace probspec::formats {

/// A set of ways to write values. A column has one way, but a single cell seldom tells which.
using Notations = unsigned;
constexpr Notations kTruthValue = 1;    ///< true, false, 0, 1
constexpr Notations kDecimalPoint = 2;  ///< 1,234.5
constexpr Notations kDecimalComma = 4;  ///< 1.234,5
constexpr Notations kDayFirst = 8;
constexpr Notations kMonthFirst = 16;
constexpr Notations kYearFirst = 32;  ///< As in 25/01/30. A year of four digits in front fits all three.
constexpr Notations kClockTime = 64;  ///< A time with no date.
constexpr Notations kAnyNumber = kDecimalPoint | kDecimalComma;
constexpr Notations kAnyDate = kDayFirst | kMonthFirst | kYearFirst;
constexpr Notations kAnyNotation = kTruthValue | kAnyNumber | kAnyDate | kClockTime;

struct CellValue {
  double number = 0;  ///< For a time, whole seconds; NaN for a missing value.
  /// What a double cannot hold and an order depends on: nanoseconds, or the last digits of a long integer.
  std::int32_t fine = 0;

  auto operator<=>(const CellValue&) const = default;  // NOLINT(modernize-use-nullptr): a false report
};

struct ParsedCell {
  CellValue value;
  Notations notations = 0;  ///< Those under which the cell has this value; none if it has no value.
  bool has_zone = false;
  std::int32_t zone_seconds = 0;  ///< How far the clock as written is ahead of `value`, which is in UTC.
};

/// Whether it is empty, or a word for that, such as NA or NULL. Only among numbers, times and truth values do
/// these words mean so.
bool is_missing(std::string_view text);

/// The value under one of the `wanted` notations; ask again without those returned to get any other.
ParsedCell parse_cell(std::string_view text, Notations wanted);
/// The same for dates and times alone.
ParsedCell parse_time(std::string_view text, Notations wanted);

/// The cause for an error about a number such as 1,234. `cell` shows it.
std::string unsettled_mark(const std::string& cell);

}  // namespace probspec::formats
