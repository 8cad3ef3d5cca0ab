// Numeric variables of models and logs, and the values with which they are compared.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "probspec/chain.hpp"
#include "support/bitset.hpp"
#include "support/job.hpp"

namespace probspec::api {

/// The numeric variables and formulas of a model, or the numeric columns of a log, as a condition spells
/// them.
std::vector<std::string> numeric_variables(const Chain& chain, support::Job& job);
/// Those of any of the chains, each once.
std::vector<std::string> numeric_variables(std::span<const Chain> chains, support::Job& job);

struct NumericValues {
  std::string spelling;        ///< Of the variable in a condition, with backticks where it needs them.
  std::vector<double> values;  ///< By state or step; NaN where a cell is empty.
};

/// Unset if there is no such numeric variable. The name may stand in backticks.
std::optional<NumericValues> numeric_values(const Chain& chain, const std::string& name, support::Job& job);
/// A log's flag of that name, as 0 and 1.
std::optional<NumericValues> flag_as_numbers(const Chain& chain, const std::string& name, support::Job& job);

/// Where the value is `level` or more.
support::Bitset at_least(const std::vector<double>& values, double level, const support::Job& job);

/// Up to `levels` round numbers c, rising, each of which splits `values` into those below c and the rest in
/// another way. `values` are finite, distinct and rising. With `levels` + 1 or fewer, every split is made.
std::vector<double> choose_levels(const std::vector<double>& values, int levels);

}  // namespace probspec::api
