// The exact search over `&` and `|` of atoms.
//
// A specification is described by the set of chains that it judges rightly, with room. The search goes from
// the top: the smaller operand of an `&` must be right on every positive chain still needed, which fixes its
// threshold, and it leaves a smaller sample (those positives, and the negatives that it missed) to the other
// operand. `|` is the mirror image. With errors allowed, the smaller operand may spend some, and hands on the
// rest.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "learn/draft.hpp"
#include "learn/enumerator.hpp"
#include "learn/scan.hpp"
#include "support/bitset.hpp"

namespace probspec::learning {

class Combiner {
 public:
  /// `order` lists all chains, the likeliest refuters first.
  Combiner(const Problem& problem, Workshop& workshop, const Enumerator& enumerator,
           std::vector<ChainId> order);

  /// Calls `report` with ever better combinations of this size: the last has the fewest errors, and then the
  /// widest margin. No smaller specification may be within `max_errors`; the pruning rests on that.
  void search(int size, int max_errors, const std::function<void(Draft)>& report);

 private:
  using Chains = support::Bitset;
  struct Plan;
  using PlanPtr = std::shared_ptr<const Plan>;
  struct Plan {
    logic::Op op;  // Op::label for an atom.
    const Term* term;
    Sign sign;
    double cut;
    PlanPtr left, right;
  };
  /// A specification, with those of the needed chains that it judges rightly.
  struct Option {
    Chains right;
    PlanPtr plan;
  };
  /// Be right on the needed chains of the class that `op` is strict about, but for `errors` of them.
  struct Demand {
    Chains needed;
    logic::Op op;
    int errors;
  };
  using Options = std::vector<Option>;

  PlanPtr find_atom(const Chains& needed, int size, int errors);
  PlanPtr find_combination(const Chains& needed, int size, int errors);
  void add_options(const Demand& demand, int size, bool with_same_op, Options& options);
  void add_atoms(const Demand& demand, int size, Options& options);
  void add_thresholds(const Demand& demand, const Term* term, Sign sign, Options& options);
  void add_combinations(const Demand& demand, logic::Op op, int size, Options& options);
  void offer(const Demand& demand, Chains right, const Plan& plan, Options& options) const;

  const Chains& strict_class(logic::Op op) const {
    return op == logic::Op::conjunction ? positives_ : negatives_;
  }
  Chains left_over(const Chains& needed, logic::Op op, const Chains& right) const;
  int missed(const Demand& demand, const Chains& right) const;
  Draft to_draft(const Plan& plan, std::vector<std::vector<double>>& probabilities);

  const Problem& problem_;
  Workshop& workshop_;
  const Enumerator& enumerator_;
  std::vector<ChainId> order_;
  Rules rules_;
  Chains positives_;
  Chains negatives_;
  std::vector<bool> solved_;  // By size: whether its atoms have their values on every chain.
};

}  // namespace probspec::learning
