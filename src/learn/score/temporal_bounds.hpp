// Bounds on a temporal operator over `&` or `|`, from the same operator over the smaller parts.
//
// Most large operands are Boolean combinations, and the temporal operators distribute over one connective and
// are monotone in the other:
//
//   X (a & b) = X a & X b        X (a | b) = X a | X b
//   F (a | b) = F a | F b        F (a & b) lies between G a & F b and F a & F b
//   G (a & b) = G a & G b        G (a | b) lies between G a | G b and F a | G b
//   a U (b | c) = a U b | a U c  a U (b & c) implies both, and follows from G b & (a U c)
//   (a & b) U c = a U c & b U c  (a | b) U c follows from either, and implies F a | (b U c)
//   a U b lies between G a & F b and F b
//
// Fréchet's inequalities turn each into bounds on probabilities. The parts are bounded in the same way, are
// solved only where that leaves a wide interval, and are remembered, since there are far fewer of them than
// candidates.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>
#include <vector>

#include "learn/engine.hpp"

namespace probspec::learning {

/// Fréchet's inequalities, for `&` or `|`.
inline Interval joined_bounds(logic::Op op, Interval left, Interval right) {
  if (op == logic::Op::conjunction)
    return {std::max(0.0, left.low + right.low - 1), std::min(left.high, right.high)};
  return {std::max(left.low, right.low), std::min(1.0, left.high + right.high)};
}

class TemporalBounds {
 public:
  TemporalBounds(Member members, const support::Job& job) : members_(members), job_(job) {}

  /// Makes the tables for the formulas up to this size. Entry s - 1 of `level_sizes` is the number of
  /// operands of size s.
  void prepare(int size, const std::vector<std::uint32_t>& level_sizes);

  /// For a temporal candidate without a step bound, over operands of that pool. It changes the evaluator's
  /// selection. Any thread may ask.
  Interval of(const Candidate& candidate, Member member, Evaluator& evaluator);

 private:
  using Cell = std::atomic<std::uint32_t>;  // The two ends in 16 bits each, rounded outwards; 0 if unknown.

  /// For the operands of one size, or the pairs of two sizes.
  struct Table {
    std::size_t cells = 0;
    std::vector<std::atomic<Cell*>> by_member;
  };

  struct Query {
    Member member;
    Evaluator& evaluator;
  };

  Interval from_parts(const Candidate& candidate, Query query);
  Interval of_unary(logic::Op op, logic::Op inner, const Subformula* left, const Subformula* right,
                    Query query);
  Interval of_until(const Subformula* guard, const Subformula* goal, Query query);
  Interval part(logic::Op op, const Subformula* left, const Subformula* right, Query query);
  Interval new_part(logic::Op op, const Subformula* left, const Subformula* right, Query query);
  Cell* cell(logic::Op op, const Subformula* left, const Subformula* right, Member member);
  Cell* allocate(Table& table, Member member);

  Member members_;
  const support::Job& job_;
  std::vector<std::uint32_t> first_rank_{0, 1};  // By size, and one more.
  std::vector<std::vector<Table>> tables_;       // By the left size, then the right size or 0.
  std::mutex mutex_;
  std::deque<std::vector<Cell>> cells_;
  std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace probspec::learning
