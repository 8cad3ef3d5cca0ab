// Rationals as text that loses nothing.
#pragma once

#include <algorithm>
#include <string>

#include "support/rational.hpp"

namespace probspec::formats {

/// A decimal such as "0.25" or "3" if the number has a finite one, else a fraction such as "1/3".
inline std::string exact_text(const support::Rational& value) {
  mpz_class rest = value.get_den();
  const auto factors = [&](int prime) {
    return mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(prime).get_mpz_t());
  };
  const std::size_t places = std::max(factors(2), factors(5));
  if (places == 0 || rest != 1) return value.get_str();
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
  std::string digits = mpz_class(abs(value.get_num()) * scale / value.get_den()).get_str();
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  digits.insert(digits.size() - places, 1, '.');
  if (value < 0) digits.insert(0, 1, '-');
  return digits;
}

}  // namespace probspec::formats
