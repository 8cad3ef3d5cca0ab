#include "formats/logs/cell.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include "io/lines.hpp"

namespace probspec::formats {

namespace {

std::optional<bool> truth_word(std::string_view text) {
  // Spreadsheets translate theirs, and PostgreSQL writes t and f.
  constexpr std::array<std::string_view, 10> kWords{"false", "true", "no",   "yes",   "falsch",
                                                    "wahr",  "faux", "vrai", "falso", "verdadero"};
  if (text == "t" || text == "f") return text == "t";
  if (text.size() > 9) return std::nullopt;
  const auto word = std::ranges::find(kWords, io::lower_case(text));
  if (word == kWords.end()) return std::nullopt;
  return (word - kWords.begin()) % 2 == 1;
}

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

// The length of the mark between groups of thousands that opens `text`, or 0.
std::size_t group_mark(std::string_view text, char decimal_mark) {
  for (const std::string_view mark :
       {decimal_mark == '.' ? "," : ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"}) {
    if (text.starts_with(mark)) return mark.size();
  }
  return 0;
}

std::optional<double> number_with(std::string_view text, char decimal_mark) {
  if (decimal_mark == '.') {
    if (const auto plain = whole_text_as<double>(text)) return std::isnan(*plain) ? std::nullopt : plain;
  }
  std::string plain;
  for (const std::string_view sign : {"+", "-", "\xe2\x88\x92"}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(sign.size());
    if (sign != "+") plain = "-";
    break;
  }
  const auto take_digits = [&] {
    const std::size_t count = std::min(text.find_first_not_of("0123456789"), text.size());
    plain += text.substr(0, count);
    text.remove_prefix(count);
    return count;
  };
  const bool opens_with_zero = text.starts_with('0');
  const std::size_t leading = take_digits();
  while (const std::size_t mark = group_mark(text, decimal_mark)) {
    text.remove_prefix(mark);
    if (leading == 0 || leading > 3 || opens_with_zero || take_digits() != 3) return std::nullopt;
  }
  if (text.starts_with(decimal_mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  if (text.starts_with('-')) return std::nullopt;
  const auto number = whole_text_as<double>(plain.append(text));
  return number && !std::isnan(*number) ? number : std::nullopt;
}

// The usual number: 15 digits at most, and perhaps a minus and a point. Its digits and the power of ten are
// exact as doubles, so their quotient is rounded rightly.
std::optional<ParsedCell> short_decimal(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative) text.remove_prefix(1);
  if (text.empty() || text.size() > 15 || text == ".") return std::nullopt;
  std::int64_t digits = 0;
  std::int64_t scale = 0;  // 0 before the point.
  for (const char letter : text) {
    if (io::is_digit(letter)) {
      digits = 10 * digits + (letter - '0');
      scale *= 10;
    } else if (letter == '.' && scale == 0) {
      scale = 1;
    } else {
      return std::nullopt;
    }
  }
  const double value = static_cast<double>(digits) / static_cast<double>(std::max<std::int64_t>(scale, 1));
  return ParsedCell{{is_negative ? -value : value}, scale == 0 ? kAnyNumber : kDecimalPoint};
}

ParsedCell parse_number(std::string_view text, Notations wanted) {
  const auto found = [&](CellValue value, Notations notations) {
    if (value.number == 0 || value.number == 1) notations |= kTruthValue;
    return ParsedCell{value, notations & wanted};
  };
  if (const auto cell = (wanted & kDecimalPoint) != 0 ? short_decimal(text) : std::nullopt)
    return found(cell->value, cell->notations);
  if (const auto whole = whole_text_as<std::int64_t>(text)) {
    const auto number = static_cast<double>(*whole);
    const bool fits = number < 0x1p63;
    return found({number, fits ? static_cast<std::int32_t>(*whole - static_cast<std::int64_t>(number)) : 0},
                 kAnyNumber);
  }
  const auto point = (wanted & (kDecimalPoint | kTruthValue)) != 0 ? number_with(text, '.') : std::nullopt;
  const auto comma = (wanted & kDecimalComma) != 0 ? number_with(text, ',') : std::nullopt;
  if (point) {
    const ParsedCell cell = found({*point}, *point == comma.value_or(NAN) ? kAnyNumber : kDecimalPoint);
    if (cell.notations != 0) return cell;
  }
  return comma ? found({*comma}, kDecimalComma) : ParsedCell();
}

}  // namespace

bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 11> kWords{"na",   "nan",  "n/a", "#n/a", "<na>", "nat",
                                                    "null", "none", "\\n", "-",    "?"};
  if (text.empty()) return true;
  if (text.size() > 4) return false;
  return std::ranges::find(kWords, io::lower_case(text)) != kWords.end();
}

ParsedCell parse_cell(std::string_view text, Notations wanted) {
  if ((wanted & (kAnyNumber | kTruthValue)) != 0) {
    if (const ParsedCell cell = parse_number(text, wanted); cell.notations != 0) return cell;
  }
  if ((wanted & kTruthValue) != 0) {
    if (const auto truth = truth_word(text)) return {{*truth ? 1.0 : 0.0}, kTruthValue};
  }
  return (wanted & (kAnyDate | kClockTime)) != 0 ? parse_time(text, wanted) : ParsedCell();
}

std::string unsettled_mark(const std::string& cell) {
  return cell +
         " may have a decimal mark or a mark for thousands; save the numbers with a decimal point and no "
         "grouping";
}

}  // namespace probspec::formats
