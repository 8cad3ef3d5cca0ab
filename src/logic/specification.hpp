// Boolean combinations of comparisons of a probability with a threshold.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "logic/formula.hpp"
#include "probspec/atom.hpp"

namespace probspec::logic {

struct Comparison {
  Formula formula;
  Relation relation = Relation::query;
  std::string threshold;  ///< As written, a decimal or a fraction within [0, 1]; empty for a query.
};

struct Specification {
  /// Op::label stands for the atom in `comparison`; else negation, conjunction or disjunction.
  Op op = Op::label;
  Comparison comparison;
  std::vector<Specification> operands;

  bool is_atom() const { return op == Op::label; }
};

/// From left to right.
std::vector<const Comparison*> atoms(const Specification& specification);

/// What prose and tables call the atom at this place: "A", "B", ..., "Z", "A2", ...
std::string atom_letter(std::size_t index);

/// Such as `P>0.9 [ F "a" ] & (P<0.1 [ X "b" ] | P>0.5 [ G "c" ])`.
std::string to_string(const Specification& specification);
/// The same, with each atom written by the caller, from left to right.
std::string to_string(const Specification& specification,
                      const std::function<std::string(const Comparison&)>& atom_text);
std::string to_string(const Comparison& comparison);
/// Such as ">" or "=?".
std::string to_string(Relation relation);

}  // namespace probspec::logic
