// From probabilities to verdicts, never by a guess: where the error bound leaves a doubt, rationals decide.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "check/checker.hpp"
#include "logic/specification.hpp"
#include "probspec/atom.hpp"
#include "support/rational.hpp"

namespace probspec::checking {

/// With its text and relation, and a place for each chain's probability.
Atom blank_atom(const logic::Comparison& comparison, std::size_t chains, bool exact);

/// Fills in one chain's place; in rationals if the atom has places for fractions.
void measure(const Checker& checker, const logic::Formula& formula, std::size_t chain, Atom& atom);

/// -1, 0 or 1 as the measured probability is below, at or above `bound`. `exact` gives it as a fraction.
int compare(const Atom& atom, std::size_t chain, const support::Rational& bound,
            const std::function<std::string()>& exact);

/// `atoms` says which atoms hold, from left to right.
bool holds(const logic::Specification& specification, const std::vector<bool>& atoms);

}  // namespace probspec::checking
