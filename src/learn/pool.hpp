// Terms by size, without duplicates.
//
// Two formulas with equal monitors agree on almost every run from each start node, so one can stand for the
// other wherever it is only asked about from those nodes. This one test does the work of rewrite rules.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "learn/evaluator.hpp"

namespace probspec::learning {

class Pool {
 public:
  enum class Use {
    /// Below a temporal operator: monitors start in every node, and a duplicate is kept if it is shallower.
    anywhere,
    /// Below `&`, `|` and `P` alone: monitors start in the roots only, which makes far more of them equal.
    on_top,
  };

  Pool(Workshop& workshop, Use use, bool keeps_constants);
  ~Pool();

  /// Keeps the distinct ones of these candidates as the terms of the next size.
  void add_level(const Batches& candidates, bool with_values = true);

  int levels() const { return static_cast<int>(levels_.size()); }
  /// Empty for a size not added. Within a size, terms go by rank.
  Terms level(int size, int max_depth = kAnyDepth) const;
  std::size_t terms() const { return terms_.size(); }

 private:
  static constexpr int kAnyDepth = 1 << 16;
  struct Store;
  struct Fresh;

  void sift(const Candidate& candidate, Evaluator& evaluator, Fresh& fresh) const;
  void keep(const Fresh& fresh, bool with_values);

  Workshop& workshop_;
  Use use_;
  bool keeps_constants_;
  std::deque<Term> terms_;
  std::vector<Terms> levels_;
  std::unique_ptr<Store> store_;
};

/// `"p"` and `!"p"` for each proposition, in this order.
class Literals {
 public:
  Literals(const Sample& sample, std::size_t propositions);

  const Term* get(model::PropositionId proposition, bool negated) const {
    return &terms_[2 * proposition + (negated ? 1 : 0)];
  }
  /// Those of the first so many propositions.
  Batches batches(std::size_t propositions) const;

 private:
  std::deque<checking::MonitorWords> monitors_;
  std::deque<Term> terms_;
};

}  // namespace probspec::learning
