// The candidates of each size. Pools grow only when a size that needs them is asked for.
#pragma once

#include <functional>
#include <memory>

#include "learn/enumerate/pool.hpp"
#include "learn/problem.hpp"

namespace probspec::learning {

/// Adds `&` and `|` of this size, as far as they are allowed. `of_size` is asked for the larger operands only
/// if there are smaller ones to join them with.
void add_boolean(Batches& batches, const std::function<Subformulas(int)>& of_size, int size,
                 const Operators& allowed, Batch::Pairs pairs);

/// The formulas that may stand below a temporal operator, up to a depth.
class Operands {
 public:
  Operands(const Problem& problem, Evaluation& evaluation, int max_depth);

  const Subformula* literal(model::PropositionId proposition, bool negated) const {
    return &literals_[2 * proposition + (negated ? 1 : 0)];
  }
  /// The distinct ones of this size.
  Subformulas of_size(int size, int max_depth);
  /// What those of this size are chosen from.
  Batches candidates(int size);
  const Pool& pool() const { return pool_; }

 private:
  const Problem& problem_;
  int max_depth_;
  bool rebuilds_;
  std::vector<Subformula> literals_;
  Pool pool_;
};

class Enumerator {
 public:
  virtual ~Enumerator() = default;

  /// Promises that no larger size will be asked for, which spares storing what only a larger one could use.
  void limit_size(int last_size) { last_size_ = last_size; }

  int last_size() const { return last_size_; }

  /// For each formula of this size that is no duplicate of a smaller one, one that can stand for it.
  /// With Pairs::unordered, all that can be built from kept operands.
  Batches candidates(int size, Batch::Pairs pairs) {
    return make_candidates(size, pairs, size >= last_size_ && nests_);
  }
  /// As candidates(), but at the last size X, F and G are nested around the candidates for their operands,
  /// whatever the engine.
  Batches nested_candidates(int size) {
    return make_candidates(size, Batch::Pairs::arranged, size >= last_size_);
  }
  /// The one pool of all operands of temporal operators; null where there are several.
  virtual const Pool* operand_pool() const { return nullptr; }
  /// Of that pool's next level, which has this size, those that pass the screen. See Pool::screened_level().
  virtual std::unique_ptr<Pool> screened_operands(int /*size*/, const Screen& /*screen*/) { return nullptr; }
  /// The candidates as stored top-level formulas, without any that is constant or a duplicate as seen from
  /// the start.
  Subformulas atoms(int size);
  /// Of the atoms that Batch::unbuilt stands for, those that pass the screen.
  std::unique_ptr<Pool> screened_atoms(const Screen& screen);
  bool has_atoms(int size) const { return size <= top_level_.levels(); }
  /// Whether an atom of this size can be joined with another within the last size.
  virtual bool is_joined(int size) = 0;
  /// Whether the atoms of this size are stored before they are scanned.
  virtual bool stores(int size) { return has_atoms(size) || is_joined(size); }
  /// The subformulas stored so far.
  virtual std::size_t kept() const { return top_level_.kept(); }

 protected:
  Enumerator(const Problem& problem, Evaluation& evaluation)
      : last_size_(problem.options.max_size),
        nests_(evaluation.engine->traits.nests),
        top_level_(evaluation, Scope::initial, false, !problem.sketch) {}

  /// With `may_nest`, a candidate may apply two operators.
  virtual Batches make_candidates(int size, Batch::Pairs pairs, bool may_nest) = 0;

 private:
  int last_size_;
  bool nests_;
  Pool top_level_;
};

std::unique_ptr<Enumerator> open_enumerator(const Problem& problem, Evaluation& evaluation);

}  // namespace probspec::learning
