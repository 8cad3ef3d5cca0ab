// Clopper-Pearson bounds (Biometrika 26, 1934). The lower bound for k of n is the success probability p at
// which k or more successes have probability `level`, and the upper bound that at which k or fewer have.
// These tails are incomplete beta functions.
//
// Boost's own inverse of them fails to converge at the tiny levels of a large search. So the root is
// bracketed here, and found for the logarithm of the tail against that of p, which is nearly a straight line.
#include "check/episodes/confidence.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cassert>
#include <cmath>
#include <limits>

namespace probspec::checking {

namespace {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using InLongDoubles = boost::math::policies::policy<boost::math::policies::promote_double<true>>;
/// Doubles are quicker, but for a tail near the end of their range its factors underflow.
constexpr double kLeastLevelInDoubles = 1e-100;

/// How far from the share a bound lies at most, by Hoeffding's inequality.
double widest_deviation(double episodes, double level) {
  return std::sqrt(-std::log(level) / (2 * episodes));
}

/// The p between `inner` and `outer` at which a tail that falls towards `outer` meets the level. Of the last
/// bracket it takes the end towards `outer`, which widens the interval. At `inner`, the share itself, a tail
/// is 1/2 or more, since a whole mean of a binomial distribution is its median.
template <class Tail>
double where_tail_meets(double level, double inner, double outer, Tail tail) {
  const auto excess = [&](double log_p) {
    const double p = std::exp(log_p);
    const double value = level >= kLeastLevelInDoubles ? tail(p, InDoubles()) : tail(p, InLongDoubles());
    return std::log(std::max(value, std::numeric_limits<double>::denorm_min())) - std::log(level);
  };
  const double low = std::log(std::min(inner, outer));
  const double high = std::log(std::max(inner, outer));
  const double at_low = excess(low);
  const double at_high = excess(high);
  if (at_low * at_high >= 0) return at_low >= 0 && at_high >= 0 ? outer : inner;
  const auto is_close = [](double left, double right) { return right - left <= 1e-15 * (1 - left); };
  std::uintmax_t most_steps = 200;
  const auto [left, right] = boost::math::tools::toms748_solve(excess, low, high, at_low, at_high, is_close,
                                                               most_steps, InDoubles());
  return std::exp(outer < inner ? left : right);
}

}  // namespace

double lower_confidence_bound(std::uint64_t count, std::uint64_t episodes, double level) {
  assert(count <= episodes && level >= 0 && level <= 0.5);
  if (count == 0 || level == 0) return 0;
  const auto k = static_cast<double>(count);
  const auto n = static_cast<double>(episodes);
  // The tail is at most (e n p / k)^k.
  const double least =
      std::max(k / n - widest_deviation(n, level), k / n * std::exp(std::log(level) / k - 1));
  if (least == 0) return 0;
  return where_tail_meets(level, k / n, least,
                          [&](double p, auto policy) { return boost::math::ibeta(k, n - k + 1, p, policy); });
}

double upper_confidence_bound(std::uint64_t count, std::uint64_t episodes, double level) {
  assert(count <= episodes && level >= 0 && level <= 0.5);
  if (count == episodes || level == 0) return 1;
  const auto k = static_cast<double>(count);
  const auto n = static_cast<double>(episodes);
  if (count == 0) return -std::expm1(std::log(level) / n);
  return where_tail_meets(
      level, k / n, std::min(1.0, k / n + widest_deviation(n, level)),
      [&](double p, auto policy) { return boost::math::ibetac(k + 1, n - k, p, policy); });
}

}  // namespace probspec::checking
