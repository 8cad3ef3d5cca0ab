#include "formats/probabilities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "model/chain_builder.hpp"
#include "support/rational.hpp"

namespace probspec::formats {

namespace {

// Longer numbers would keep GMP busy, where no limit can stop it.
constexpr std::size_t kLongestNumber = 100'000;

[[noreturn]] void refuse_number(std::string_view text) {
  if (text.empty()) throw InputError("expected a probability, but found nothing");
  if (text.starts_with('[')) {
    throw InputError("the probabilities are intervals, and interval DTMCs are not supported");
  }
  const bool has_comma = text.find(',') != std::string_view::npos;
  throw InputError(fmt::format("expected a probability such as 0.25 or 1/4, but found {}{}", io::shown(text),
                               has_comma ? "; write a decimal point, not a comma" : ""));
}

}  // namespace

std::optional<std::string> probability_fault(double value) {
  if (value >= model::kNegativeDust && std::isfinite(value)) return std::nullopt;
  if (std::isnan(value)) return "a probability is NaN";
  return value < 0 ? fmt::format("the probability {} is negative", value) : "a probability is infinite";
}

bool are_sums_of_distributions(std::span<const double> sums) {
  constexpr double kRoundedTable = 0.02;
  const auto is_one = [](double sum) { return std::abs(sum - 1) <= kRoundedTable; };
  return std::ranges::any_of(sums, is_one) &&
         std::ranges::all_of(sums, [&](double sum) { return sum == 0 || is_one(sum); });
}

std::string transpose_hint(std::span<const double> column_sums) {
  if (!are_sums_of_distributions(column_sums)) return "";
  return "; the columns sum to 1, so if each holds the moves from a state, transpose the matrix";
}

model::ProbabilityId parse_probability(std::string_view text, model::ProbabilityPool& pool) {
  if (text.size() > kLongestNumber) {
    throw InputError(fmt::format("a number has more than {} characters, which is the limit", kLongestNumber));
  }
  double value = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), value);
  if (read.ec == std::errc() && read.ptr == text.data() + text.size()) {
    if (const auto fault = probability_fault(value)) throw InputError(*fault);
    if (model::is_negligible(value)) return pool.given(value);
    return support::is_shortest_decimal(text, value) ? pool.decimal(value)
                                                     : pool.written(std::string(text), value);
  }
  const auto exact = support::parse_rational(text);
  if (!exact) refuse_number(text);
  if (*exact == 0) return kZero;
  const long double wide = support::to_long_double(*exact);
  if (model::is_negligible(static_cast<double>(wide))) return pool.drop(static_cast<double>(wide));
  if (*exact < 0) throw InputError(fmt::format("the probability {} is negative", io::shown(text)));
  if (std::isinf(static_cast<double>(wide)))
    throw InputError(fmt::format("the probability {} is above 1", io::shown(text)));
  return pool.written(std::string(text), wide);
}

model::ProbabilityId ProbabilityReader::read(io::Lines& lines) {
  const std::string_view text = lines.word();
  std::size_t hash = 0;
  for (const char letter : text) hash = 33 * hash + static_cast<unsigned char>(letter);
  Known& known = known_[hash % known_.size()];
  if (known.text == text && !text.empty()) return known.id;
  try {
    known = {text, parse_probability(text, pool_)};
  } catch (const InputError& error) {
    lines.fail(error.cause());
  }
  return known.id;
}

}  // namespace probspec::formats
