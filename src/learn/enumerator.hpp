// The candidates of each size.
#pragma once

#include <memory>

#include "learn/pool.hpp"
#include "learn/problem.hpp"

namespace probspec::learning {

class Enumerator {
 public:
  virtual ~Enumerator() = default;

  /// Builds the operands that candidates of this size need. Sizes come in order, from 1.
  virtual void grow(int size) = 0;
  /// For each formula of this size that is no duplicate of a smaller one, one that can stand for it.
  /// With Pairs::unordered, all that can be built from kept operands.
  virtual Batches candidates(int size, Batch::Pairs pairs) const = 0;
  /// Whether atoms() has this size. It has every size that can be an operand within the bounds.
  virtual bool stores(int size) const = 0;
  /// The candidates of this size, without any that is constant or a duplicate as seen from the initial
  /// states.
  virtual Terms atoms(int size) const = 0;
  virtual std::size_t terms() const = 0;
};

/// The formulas that may stand below a temporal operator, up to a depth.
class Operands {
 public:
  Operands(const Problem& problem, Workshop& workshop, int max_depth);

  /// `last` is the largest size that will be asked for.
  void grow_to(int size, int last);
  /// What the next size will be made from.
  Batches next_candidates() const;
  const Pool& pool() const { return pool_; }
  const Literals& literals() const { return literals_; }

 private:
  const Problem& problem_;
  int max_depth_;
  Literals literals_;
  Pool pool_;
};

std::unique_ptr<Enumerator> open_enumerator(const Problem& problem, Workshop& workshop);

}  // namespace probspec::learning
