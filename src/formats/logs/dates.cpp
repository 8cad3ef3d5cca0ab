// Dates and times in the forms that programs and spreadsheets write. Libraries parse a date against one given
// format; here the format is unknown, and what matters is every reading that a cell allows.
#include <algorithm>
#include <array>
#include <chrono>
#include <optional>
#include <string>

#include "formats/logs/cell.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

struct DateField {
  int value = 0;
  int digits = 0;  // 0 for the name of a month.
};

class DateParser {
 public:
  explicit DateParser(std::string_view text) : text_(text) {}

  ParsedCell parse(Notations wanted) {
    const std::string_view whole = text_;
    if (read_iso_start()) {
      read_fraction();
      if (text_.empty() || (read_zone() && text_.empty()))
        return on(fields_[0], fields_[1], fields_[2], wanted & kAnyDate);
      *this = DateParser(whole);  // AM or PM may follow.
    }
    if (number().digits > 0 && take(':')) {
      text_ = whole;
      if (!read_clock() || !read_zone() || !text_.empty()) return {};
      return at_day(0, wanted & kClockTime);
    }
    text_ = whole;
    if (!read_date_and_time() || !text_.empty()) return {};
    const auto [first, second, third] = fields_;
    if (first.digits == 4) return on(first, second, third, wanted & kAnyDate);
    if (first.digits == 0) return on(third, first, second, wanted & kAnyDate);
    if (second.digits == 0) return on(third, second, first, wanted & kAnyDate);
    // No country writes the month first between dots.
    const std::array<ParsedCell, 3> readings{
        on(third, second, first, wanted & kDayFirst),
        on(third, first, second, mark_ == '.' ? 0 : wanted & kMonthFirst),
        on(first, second, third, mark_ == '.' ? 0 : wanted & kYearFirst)};
    ParsedCell cell;
    for (const ParsedCell& reading : readings) {
      if (cell.notations == 0) cell = reading;
      if (cell.value == reading.value) cell.notations |= reading.notations;
    }
    return cell;
  }

 private:
  bool take(char letter) {
    if (!text_.starts_with(letter)) return false;
    text_.remove_prefix(1);
    return true;
  }
  bool at_digit() const { return !text_.empty() && io::is_digit(text_[0]); }
  bool at_letter() const { return !text_.empty() && (text_[0] | 0x20) >= 'a' && (text_[0] | 0x20) <= 'z'; }
  void skip_spaces() {
    while (take(' ')) continue;
    if (text_.starts_with("\xe2\x80\xaf")) text_.remove_prefix(3);  // The narrow space before AM and PM.
  }
  DateField number(int most_digits = 4) {
    DateField field;
    for (; field.digits < most_digits && at_digit(); ++field.digits, text_.remove_prefix(1))
      field.value = 10 * field.value + (text_[0] - '0');
    return field;
  }
  // Takes a word that is one of the names, or three letters or more of its beginning. Returns its place
  // from 1.
  template <std::size_t kCount>
  int take_name(const std::array<std::string_view, kCount>& names) {
    if (!at_letter()) return 0;
    const std::string_view before = text_;
    while (at_letter()) text_.remove_prefix(1);
    const std::string word = io::lower_case(before.substr(0, before.size() - text_.size()));
    for (std::size_t at = 0; at < kCount; ++at) {
      if (word == names[at] || (word.size() >= 3 && names[at].starts_with(word)))
        return static_cast<int>(at) + 1;
    }
    text_ = before;
    return 0;
  }

  bool read_field(DateField& field, int most_digits = 4) {
    static constexpr std::array<std::string_view, 12> kMonths{
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    field = at_digit() ? number(most_digits) : DateField{take_name(kMonths), 0};
    return field.digits > 0 || field.value > 0;
  }
  void skip_field_mark() {
    if (!text_.empty() && (text_[0] == '-' || text_[0] == '/' || text_[0] == '.' || text_[0] == ',')) {
      mark_ = text_[0];
      text_.remove_prefix(1);
    }
    skip_spaces();
  }

  // "2025-01-30 09:00:00" is by far the commonest, and its digits have fixed places. Takes nothing if the
  // text differs.
  bool read_iso_start() {
    constexpr std::size_t kLength = 19;
    if (text_.size() < kLength || text_[4] != '-' || text_[7] != '-' ||
        (text_[10] != ' ' && text_[10] != 'T') || text_[13] != ':' || text_[16] != ':')
      return false;
    bool has_digits = true;
    const auto pair = [&](std::size_t at) {
      has_digits = has_digits && io::is_digit(text_[at]) && io::is_digit(text_[at + 1]);
      return 10 * (text_[at] - '0') + (text_[at + 1] - '0');
    };
    fields_ = {{{100 * pair(0) + pair(2), 4}, {pair(5), 2}, {pair(8), 2}}};
    const int hour = pair(11);
    const int minute = pair(14);
    const int second = pair(17);
    if (!has_digits || hour > 23 || minute > 59 || second > 59) return false;
    seconds_ = 3600 * hour + 60 * minute + second;
    text_.remove_prefix(kLength);
    return true;
  }

  void read_fraction() {
    if (!take('.') && !take(',')) return;
    const DateField fraction = number(9);
    nanoseconds_ = fraction.value;
    for (int digits = fraction.digits; digits < 9; ++digits) nanoseconds_ *= 10;
    while (at_digit()) text_.remove_prefix(1);
  }

  bool read_date_and_time() {
    static constexpr std::array<std::string_view, 7> kDays{"monday", "tuesday",  "wednesday", "thursday",
                                                           "friday", "saturday", "sunday"};
    if (take_name(kDays) > 0) skip_field_mark();
    if (!read_field(fields_[0])) return false;
    if (at_digit()) {  // 20250130T0900
      fields_[1] = number(2);
      fields_[2] = number(2);
      return fields_[2].digits == 2 && (take('T') || take(' ') || take('_')) && read_clock() && read_zone();
    }
    skip_field_mark();
    if (!read_field(fields_[1], 2) || at_digit()) return false;
    skip_field_mark();
    if (fields_[0].digits == 0 && text_.find(':') <= 2) {  // Jan 30 09:00:00 UTC 2025
      if (!read_clock() || !read_zone()) return false;
      skip_spaces();
      return read_field(fields_[2]);
    }
    if (!read_field(fields_[2]) || at_digit()) return false;
    // Spaces alone may as well part the thousands of a number.
    if (mark_ == ' ' && fields_[0].digits > 0 && fields_[1].digits > 0) return false;
    if (text_.empty()) return true;
    if (!take('T') && !take(',') && !take(':') && !take('_') && !take(' ')) return read_zone();
    skip_spaces();
    return read_clock() && read_zone();
  }

  bool read_clock() {
    static constexpr std::array<std::string_view, 2> kHalves{"am", "pm"};
    const DateField hour = number(2);
    const char mark = take(':') ? ':' : take('.') ? '.' : '\0';
    const DateField minute = number(2);
    const bool has_second = mark == '\0' ? at_digit() : take(mark);
    const DateField second = number(has_second ? 2 : 0);
    if (hour.digits == 0 || minute.digits == 0 || has_second != (second.digits > 0)) return false;
    if (has_second) read_fraction();
    skip_spaces();
    const int half = take_name(kHalves);
    seconds_ = 3600 * (half == 0 ? hour.value : hour.value % 12 + 12 * (half - 1)) + 60 * minute.value +
               second.value;
    return hour.value <= (half == 0 ? 24 : 12) && minute.value < 60 && second.value <= 60;
  }

  bool read_zone() {
    static constexpr std::array<std::string_view, 13> kZones{"z",   "utc", "gmt", "cet", "cest", "est", "edt",
                                                             "cst", "cdt", "mst", "mdt", "pst",  "pdt"};
    static constexpr std::array<int, 13> kHours{0, 0, 0, 1, 2, -5, -4, -6, -5, -7, -6, -8, -7};
    skip_spaces();
    if (const int zone = take_name(kZones); zone > 0) zone_ = 3600 * kHours[zone - 1];
    if (const int sign = take('+') ? 1 : take('-') ? -1 : 0; sign != 0) {
      const DateField hours = number(2);
      take(':');
      const DateField minutes = number(2);
      if (hours.digits == 0 || hours.value > 18 || minutes.value > 59) return false;
      zone_ = sign * (3600 * hours.value + 60 * minutes.value);
      skip_spaces();
      take_name(kZones);
      if (text_.starts_with('[') && text_.ends_with(']')) text_ = {};  // Java adds the zone's name.
    }
    return true;
  }

  ParsedCell on(DateField year, DateField month, DateField day, Notations notations) const {
    if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits == 0 || day.digits > 2)
      return {};
    if (year.digits == 2) year.value += year.value < 69 ? 2000 : 1900;  // As in POSIX.
    const std::chrono::year_month_day date = std::chrono::year(year.value) / month.value / day.value;
    if (!date.ok()) return {};
    return at_day(static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()), notations);
  }
  ParsedCell at_day(double day, Notations notations) const {
    return {{86400 * day + seconds_ - zone_.value_or(0), nanoseconds_},
            notations,
            zone_.has_value(),
            zone_.value_or(0)};
  }

  std::string_view text_;
  std::array<DateField, 3> fields_;
  char mark_ = ' ';
  int seconds_ = 0;
  int nanoseconds_ = 0;
  std::optional<int> zone_;
};

}  // namespace

ParsedCell parse_time(std::string_view text, Notations wanted) {
  return DateParser(text).parse(wanted);
}

}  // namespace probspec::formats
