// The probabilities of a chain as rationals.
#pragma once

#include <vector>

#include "model/probability_table.hpp"
#include "support/job.hpp"
#include "support/rational.hpp"

namespace probspec::model {

/// By entry of the table.
std::vector<support::Rational> exact_values(const ProbabilityTable& table, const support::Job& job);

}  // namespace probspec::model
