// The search loop: go up by size until an answer is found, the bounds are used up, or a limit is reached.
#pragma once

#include "learn/problem.hpp"

namespace probspec::learning {

/// Fills in the result's stop reason, searched size, answers, closest atoms, equal pairs and statistics.
void run(const Problem& problem, Result& result, support::Job& job);

}  // namespace probspec::learning
