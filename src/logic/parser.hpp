// Reads PRISM's property syntax. Errors are InputErrors with a column, and without a file.
#pragma once

#include <string_view>

#include "logic/formula.hpp"
#include "logic/specification.hpp"

namespace probspec::logic {

Formula parse_formula(std::string_view text);

/// A formula that may hold the holes `?` and `?l`.
Formula parse_sketch(std::string_view text);

/// A specification; `P=? [ φ ]` and a bare φ give one atom with Relation::query.
Specification parse_property(std::string_view text);

}  // namespace probspec::logic
