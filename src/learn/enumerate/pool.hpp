// Subformulas by size, without duplicates.
//
// Two formulas with equal signatures can stand for each other inside any larger formula that asks about them
// only within the signature's scope. This one test does the work of rewrite rules; docs/theory.md has the
// proof.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "learn/engine.hpp"

namespace probspec::learning {

/// Says whether a candidate is worth building. It is given the number of the worker.
using Screen = std::function<bool(const Candidate&, unsigned)>;

class Pool {
 public:
  /// With Scope::everywhere, a duplicate is kept if it is shallower, as it may fit where the first does not.
  /// `joins_own` says that the operands of its `&` and `|` are its own formulas, which spares building some.
  Pool(Evaluation& evaluation, Scope scope, bool keeps_constants, bool joins_own);
  ~Pool();

  /// What the formulas of a level keep.
  struct Keeps {
    bool probabilities;
    bool signatures;  ///< One level may do without, if the engine rebuilds them.
  };

  /// Keeps the distinct ones of these candidates as the formulas of the next size.
  void add_level(const Batches& candidates, Keeps keeps = {true, true});

  /// The next level without what `screen` rejects, as the one level of another pool. This pool stays as it
  /// is.
  std::unique_ptr<Pool> screened_level(const Batches& candidates, Screen screen) const;

  int levels() const { return static_cast<int>(levels_.size()); }
  /// Empty for a size not added. Within a size, formulas go by rank.
  Subformulas level(int size, int max_depth = kAnyDepth) const;
  std::vector<std::uint32_t> level_sizes() const;
  std::size_t kept() const { return formulas_.size(); }

 private:
  static constexpr int kAnyDepth = 1 << 16;
  struct Store;
  struct Fresh;

  void note_shorter(const Candidate& candidate, int size, Fresh& fresh) const;
  bool is_known_duplicate(const Candidate& candidate, Fresh& fresh) const;
  void sift(const Candidate& candidate, Evaluator& evaluator, Fresh& fresh) const;
  void keep(const Fresh& fresh, Keeps keeps);

  Evaluation& evaluation_;
  Scope scope_;
  bool keeps_constants_;
  bool joins_own_;
  const Pool* smaller_ = nullptr;  // Of a screened level: the pool with the levels before it.
  Screen screen_;
  std::deque<Subformula> formulas_;
  std::vector<Subformulas> levels_;
  std::unique_ptr<Store> store_;
};

}  // namespace probspec::learning
