// The learner's job by its definition: every formula, every threshold, every combination, and no pruning.
#pragma once

#include <optional>
#include <vector>

#include "common/small_chain.hpp"
#include "logic/specification.hpp"
#include "probspec/learn.hpp"

namespace probspec::testing {

struct SmallSample {
  std::vector<SmallChain> chains;  ///< The positive ones first; 31 at most.
  std::size_t positives = 0;

  Result learn(const LearnOptions& options, unsigned threads = 1) const;
};

class BruteLearner {
 public:
  struct BestAtom {
    int errors = 1000;
    double margin = 0;
  };

  BruteLearner(const SmallSample& sample, const LearnOptions& options);

  /// The fewest errors, then the widest gap, of the atoms of this size.
  BestAtom best_atom(int size, double delta) const;
  /// Of the specifications of this size, with more than `delta` / 2 of room counted as right.
  int fewest_errors(int size, double delta) const;
  /// The chains that a printed specification judges wrongly, or with no more than `delta` / 2 of room.
  std::vector<std::size_t> misjudged(const logic::Specification& specification, double delta) const;

 private:
  using Values = std::vector<double>;

  template <class Visit>
  void for_each_threshold(int size, double delta, Visit visit) const;
  double room(const logic::Specification& specification, std::size_t chain) const;

  const SmallSample& sample_;
  LearnOptions options_;
  std::vector<std::vector<Values>> atoms_;  // By size.
};

/// Whether a formula of the search's grammar has the form of a sketch with negations on labels only.
bool fits(const logic::Formula& formula, const logic::Formula& sketch);

}  // namespace probspec::testing
