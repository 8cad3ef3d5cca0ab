// Finds slips within conditions such as `x>1+*2` before any model is read. The parser of formulas only marks
// where a condition ends, and leaves its text to the chain on which it is evaluated.
#pragma once

#include "logic/formula.hpp"
#include "probspec/definitions.hpp"

namespace probspec::api {

/// Throws InputError, at its column, if one of the formula's conditions is no expression, or the definition
/// of one of its labels in `defined`.
void check_condition_syntax(const logic::Formula& formula, const Definitions& defined = {});

}  // namespace probspec::api
