#include "support/rational.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

namespace probspec::support {

namespace {

constexpr long kLargestExponent = 5000;

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; });
}

std::string scientific(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific).ptr};
}

std::string significant_digits(std::string_view decimal) {
  std::string digits;
  for (const char c : decimal.substr(0, decimal.find_first_of("eE"))) {
    if (c >= '0' && c <= '9' && (c != '0' || !digits.empty())) digits += c;
  }
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits;
}

std::optional<Rational> parse_decimal(std::string_view text) {
  const bool negative = take_sign(text);
  long exponent = 0;
  if (const std::size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view power = text.substr(mark + 1);
    const bool below_one = take_sign(power);
    if (!all_digits(power)) return std::nullopt;
    const auto read = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (read.ec != std::errc() || exponent > kLargestExponent) return std::nullopt;
    if (below_one) exponent = -exponent;
    text = text.substr(0, mark);
  }
  std::string digits(text);
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (!all_digits(digits)) return std::nullopt;
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, static_cast<unsigned long>(std::abs(exponent)));
  Rational value(mpz_class(digits, 10));
  if (exponent < 0) {
    value /= scale;
  } else {
    value *= scale;
  }
  return negative ? Rational(-value) : value;
}

}  // namespace

std::optional<Rational> parse_rational(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parse_decimal(text);
  const auto numerator = parse_decimal(text.substr(0, slash));
  const auto denominator = parse_decimal(text.substr(slash + 1));
  if (!numerator || !denominator || *denominator == 0) return std::nullopt;
  return Rational(*numerator / *denominator);
}

Rational shortest_decimal(double value) {
  return parse_decimal(scientific(value)).value();
}

bool is_shortest_decimal(std::string_view decimal, double value) {
  if (decimal.size() <= std::numeric_limits<double>::digits10 && std::isnormal(value)) return true;
  return significant_digits(decimal) == significant_digits(scientific(value));
}

long double to_long_double(const Rational& value) {
  constexpr mp_bitcnt_t kBits = 128;
  mpf_class wide(value, kBits);
  long exponent = 0;
  const double high = mpf_get_d_2exp(&exponent, wide.get_mpf_t());
  if (exponent < 0) {
    wide <<= static_cast<mp_bitcnt_t>(-exponent);
  } else {
    wide >>= static_cast<mp_bitcnt_t>(exponent);
  }
  wide -= high;
  return std::scalbln(static_cast<long double>(high) + wide.get_d(), exponent);
}

}  // namespace probspec::support
