// The Boolean set cover of Roy, Pote, Parker and Kwiatkowska (their Algorithm 3): a heuristic for joining two
// atoms.
//
// Each formula gets the one threshold that judges the most chains rightly, and the score count / (1 + √size).
// The L best are joined with every other. A combination needs no margin.
#pragma once

#include <optional>
#include <vector>

#include "learn/draft.hpp"
#include "learn/evaluator.hpp"
#include "support/bitset.hpp"

namespace probspec::learning {

class Cover {
 public:
  Cover(const Problem& problem, Workshop& workshop);

  void add(const Terms& atoms, int size);
  /// The smallest consistent combination of at most `max_size`; of equals, the first by score.
  std::optional<Draft> combine(int max_size) const;

 private:
  struct Scored {
    const Term* term = nullptr;
    Sign sign = 1;
    int size = 0;
    double score = 0;
    support::Bitset right;
  };

  std::optional<Scored> scored(const Term& term, Sign sign, int size, Evaluator& evaluator) const;
  static bool says_the_same(const Scored& first, const Scored& second);
  std::vector<const Scored*> leaders() const;
  bool is_consistent(const Scored& first, logic::Op op, const Scored& second) const;
  Draft operand(const Scored& atom, logic::Op op) const;

  const Problem& problem_;
  Workshop& workshop_;
  Rules rules_;
  support::Bitset positives_;
  support::Bitset negatives_;
  std::vector<Scored> heap_;  // Best first.
};

}  // namespace probspec::learning
