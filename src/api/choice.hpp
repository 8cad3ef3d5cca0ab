// Which propositions a search builds its formulas from.
#pragma once

#include <string>
#include <vector>

#include "api/propositions.hpp"
#include "logic/proposition.hpp"

namespace probspec::api {

/// For each of `props` a label, else a Boolean formula or variable, else up to `levels` comparisons of a
/// numeric variable; without `props`, every label of the sample, sorted. `table` must be empty, and then has
/// just these, each under the name of its `holds`.
std::vector<logic::Proposition> choose_propositions(Propositions& table,
                                                    const std::vector<std::string>& props, int levels,
                                                    support::Job& job);

/// Throws InputError, which lists the variables that could be given, if the table is empty.
void require_propositions(Propositions& table, support::Job& job);

}  // namespace probspec::api
