// The probabilities of many atoms on every member.
//
// Atoms that differ on the sample as a whole often agree on the members that start in one way: there
// `a & F b` is `F b` or false. And many are the negation of another. Each such family is solved once.
#pragma once

#include "learn/engine.hpp"

namespace probspec::learning {

/// Fills in the probabilities of `atoms`. It may solve some of `smaller` in their place. Both are stored,
/// with Scope::initial.
void solve_atoms(const Subformulas& atoms, const Subformulas& smaller, Evaluation& evaluation);

}  // namespace probspec::learning
