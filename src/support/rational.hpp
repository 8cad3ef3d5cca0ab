// Exact numbers. GMP's header is heavy: include this from source files, not from common headers.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string_view>

namespace probspec::support {

using Rational = mpq_class;

/// Reads "3", "-0.25", "1e-12", ".5" or "1/3" exactly. Exponents beyond ±5000 are refused.
std::optional<Rational> parse_rational(std::string_view text);
/// The shortest decimal that reads back as this finite double: 0.1 gives 1/10.
Rational shortest_decimal(double value);
/// Whether `decimal`, which reads as `value`, is exactly shortest_decimal(value). It takes no rational
/// arithmetic.
bool is_shortest_decimal(std::string_view decimal, double value);
/// Right to the last place of a long double, or so; GMP's own conversion truncates to a double.
long double to_long_double(const Rational& value);

}  // namespace probspec::support
