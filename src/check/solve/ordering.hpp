// An order of elimination that causes little fill.
#pragma once

#include <vector>

#include "model/graph.hpp"

namespace probspec::checking {

/// The states by approximate minimum degree, with edges taken in both directions.
std::vector<model::State> elimination_order(const model::Graph& graph, const support::Job& job);

}  // namespace probspec::checking
