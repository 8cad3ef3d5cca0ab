// Which of the atoms tied for the best score are listed, and in what order.
#pragma once

#include <cstddef>
#include <vector>

#include "learn/draft.hpp"
#include "learn/trial.hpp"

namespace probspec::learning {

/// `>` first, then by depth, then by text; each once up to the order of `&` and `|`, and without a `<` that
/// only negates a listed `>`.
std::vector<Draft> list_ties(const std::vector<Hit>& hits, std::size_t most, double gap,
                             const Problem& problem, Evaluator& evaluator, checking::Node roots);

}  // namespace probspec::learning
