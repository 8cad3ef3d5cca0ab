// Levels are spread evenly along a scale on which the distance between two neighbouring values is half by
// rank and half by difference. Ranks alone would leave out the tails, which decide `F x>=c` and `G x<c`;
// differences alone would spend most levels on the empty stretch before an outlier.
#include "api/levels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include "api/flags.hpp"
#include "formats/logs/condition.hpp"
#include "language/condition.hpp"
#include "logic/tokens.hpp"
#include "model/log.hpp"

namespace probspec::api {

namespace {

/// The number above `low` and up to `high` that is a multiple of the largest unit among ..., 10, 5, 1, 0.5,
/// ...; of several, the nearest to `target`.
double roundest(double low, double high, double target) {
  assert(low < target && target <= high);
  if (low < 0 && high >= 0) return 0;
  const int leading = static_cast<int>(std::floor(std::log10(std::max(-low, high))));
  constexpr int kDigitsOfDouble = 15;
  for (int exponent = leading; exponent > leading - kDigitsOfDouble; --exponent) {
    for (const int unit : {5, 1}) {
      const long long nearest = std::llround(target / (unit * std::pow(10.0L, exponent)));
      for (const long long multiple : {nearest, nearest - 1, nearest + 1}) {
        // Through text, to get the very double that the printed number is read as.
        const double value = std::strtod(fmt::format("{}e{}", multiple * unit, exponent).c_str(), nullptr);
        if (value > low && value <= high) return value;
      }
    }
  }
  return target;
}

/// The place of each value on the scale, from 0 to `levels` + 1. No gap is wider than 1, so each whole number
/// falls into another gap.
std::vector<double> places_on_scale(const std::vector<double>& values, int levels) {
  const double half_range = values.back() / 2 - values.front() / 2;  // Halves cannot overflow.
  const double by_rank = 1.0 / static_cast<double>(values.size() - 1);
  std::vector<double> places(values.size());
  for (std::size_t at = 1; at < values.size(); ++at) {
    const double by_difference = (values[at] / 2 - values[at - 1] / 2) / half_range;
    places[at] = places[at - 1] + std::min(1 / (levels + 1.0), by_rank + by_difference);
  }
  const double scale = (levels + 1.0) / places.back();
  for (double& place : places) place *= scale;
  return places;
}

std::string without_backticks(const std::string& name) {
  return name.size() > 2 && name.front() == '`' && name.back() == '`' ? name.substr(1, name.size() - 2)
                                                                      : name;
}

std::string spelled_in_condition(const std::string& name) {
  const logic::Token first = logic::tokenize(name).front();
  const bool is_plain = first.kind == logic::TokenKind::name && first.text == name &&
                        !first.is_any({"X", "F", "G", "U", "W", "R", "P", "true", "false"});
  return is_plain ? name : '`' + name + '`';
}

}  // namespace

std::vector<std::string> numeric_variables(const Chain& chain, support::Job& job) {
  if (!chain.is_log()) return language::numeric_names(chain.data(), job);
  std::vector<std::string> names;
  for (const model::LogVariable& variable : chain.log_data().variables) {
    if (!variable.is_boolean) names.push_back(spelled_in_condition(variable.name));
  }
  return names;
}

std::vector<std::string> numeric_variables(std::span<const Chain> chains, support::Job& job) {
  std::vector<std::string> names;
  for (const Chain& chain : chains) {
    for (std::string& name : numeric_variables(chain, job)) {
      if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
    }
  }
  return names;
}

std::optional<NumericValues> numeric_values(const Chain& chain, const std::string& name, support::Job& job) {
  const std::string plain = without_backticks(name);
  if (chain.is_log()) {
    const model::LogVariable* variable = formats::find_variable(chain.log_data(), plain);
    if (variable == nullptr || variable->is_boolean) return std::nullopt;
    job.claim(variable->values.size() * sizeof(double));
    return NumericValues{spelled_in_condition(variable->name), variable->values};
  }
  if (std::ranges::count(numeric_variables(chain, job), plain) == 0) return std::nullopt;
  return NumericValues{plain, language::numeric_values(chain.data(), plain, job)};
}

std::optional<NumericValues> flag_as_numbers(const Chain& chain, const std::string& name, support::Job& job) {
  if (!chain.is_log()) return std::nullopt;
  const model::Log& log = chain.log_data();
  const std::optional<std::uint32_t> flag = find_flag(log, without_backticks(name));
  if (!flag) return std::nullopt;
  NumericValues numbers{spelled_in_condition(log.labels[*flag]), job.filled<double>(log.steps())};
  log.steps_with(*flag, job).for_each([&](std::size_t step) { numbers.values[step] = 1; });
  return numbers;
}

support::Bitset at_least(const std::vector<double>& values, double level, const support::Job& job) {
  job.poll();
  job.claim(values.size() / 8);
  support::Bitset holds(values.size());
  for (std::size_t at = 0; at < values.size(); ++at)
    holds.words()[at / 64] |= std::uint64_t{values[at] >= level} << (at % 64);
  return holds;
}

std::vector<double> choose_levels(const std::vector<double>& values, int levels) {
  std::vector<double> chosen;
  if (values.size() <= static_cast<std::size_t>(levels) + 1) {
    for (std::size_t at = 1; at < values.size(); ++at)
      chosen.push_back(roundest(values[at - 1], values[at], values[at]));
    return chosen;
  }
  const std::vector<double> places = places_on_scale(values, levels);
  constexpr double kLeeway = 0.3;  // How far along the scale a level may move to be rounder.
  std::size_t unused = 1;          // The first value with a gap before it that is above all levels so far.
  for (int level = 1; level <= levels && unused < values.size(); ++level) {
    const auto value_at = [&](double place) {
      const auto found = static_cast<std::size_t>(std::ranges::lower_bound(places, place) - places.begin());
      return std::clamp(found, unused, values.size() - 1);
    };
    const std::size_t target = value_at(level);
    const std::size_t below = std::min(value_at(level - kLeeway), target - 1);
    const std::size_t above = std::max(value_at(level + kLeeway) - 1, target);
    chosen.push_back(roundest(values[below], values[above], values[target]));
    unused = static_cast<std::size_t>(std::ranges::lower_bound(values, chosen.back()) - values.begin()) + 1;
  }
  return chosen;
}

}  // namespace probspec::api
