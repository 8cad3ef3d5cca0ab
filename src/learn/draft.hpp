// An answer before its thresholds are placed. It refers to nothing inside the search.
#pragma once

#include <cstddef>
#include <vector>

#include "learn/split.hpp"
#include "logic/specification.hpp"

namespace probspec::learning {

/// An atom accepts the signed values from its cut up, and rejects those more than `gap` below it.
struct Draft {
  logic::Specification specification;  ///< Its thresholds are empty.
  std::vector<double> cuts;            ///< By atom.
  double gap = 0;
};

Draft atom_draft(logic::Formula formula, Sign sign, double cut, double gap);
Draft joined(logic::Op op, Draft left, Draft right);

int size_of(const logic::Specification& part);

inline Sign sign_of(const logic::Comparison& atom) {
  return atom.relation == Relation::greater ? 1 : -1;
}

struct Placement {
  /// The signed values between which an atom's threshold lies: of the nearest chains that rely on it.
  struct Gap {
    double low, high;

    double middle() const { return (low + high) / 2; }
  };

  std::vector<Gap> gaps;  ///< By atom.
  std::vector<std::size_t> misjudged;
  double margin = 0;
};

/// Where a chain has a choice, it relies on the operand that gives it the most room.
/// `probabilities` go by atom and chain.
Placement place(const Draft& draft, const std::vector<std::vector<double>>& probabilities,
                const std::vector<std::uint8_t>& positive, double min_prob);

}  // namespace probspec::learning
