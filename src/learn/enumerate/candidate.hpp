// Formulas inside the search: the subformulas that are kept, and the candidates that are made from them.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "logic/proposition.hpp"
#include "model/letter_chain.hpp"

namespace probspec::learning {

/// What a formula means on the sample, in the form that the engine gives it: a monitor, or a bit for each
/// step. Formulas with equal signatures can stand for each other within the signature's scope.
using Signature = std::span<const std::int32_t>;

enum class Scope : std::uint8_t {
  everywhere,  ///< From every state or step, as the operand of a temporal operator needs.
  initial,     ///< From the start alone, which is enough below `P`, `&` and `|`, and makes far more formulas
               ///< equal.
};

struct Subformula {
  static constexpr double kUnsolved = -1;

  /// Empty for an operand that the engine rebuilds from its own operands; see Evaluator::rebuilt().
  Signature signature;
  /// By member, filled in as they are asked for; null if nothing will ask twice.
  std::atomic<double>* probabilities = nullptr;
  const Subformula* left = nullptr;
  const Subformula* right = nullptr;
  const logic::StepBound* bound = nullptr;
  std::uint32_t rank = 0;  ///< Its place in its pool, where smaller formulas come first.
  model::PropositionId proposition = 0;
  std::uint16_t size = 1;  ///< Set in a pool.
  std::uint16_t depth = 0;
  logic::Op op = logic::Op::label;  ///< Op::label for a literal.
  bool negated = false;
  Scope scope = Scope::everywhere;
};

using Subformulas = std::vector<const Subformula*>;

/// What a candidate does with its operands.
struct Operation {
  logic::Op op = logic::Op::label;     ///< Op::label stands for the left operand itself.
  logic::Op outer = logic::Op::label;  ///< X, F or G around the result, for an engine that nests.
  bool any_deadline = false;           ///< It stands for the atoms with each bound `<=k`.
  const logic::StepBound* bound = nullptr;
};

struct Candidate : Operation {
  const Subformula* left = nullptr;
  const Subformula* right = nullptr;

  static Candidate of(const Subformula& formula) { return {{}, &formula}; }
  int depth() const {
    return std::max<int>(left->depth, right == nullptr ? 0 : right->depth) +
           (logic::is_temporal(op) ? 1 : 0) + (logic::is_temporal(outer) ? 1 : 0);
  }
};

/// One operation on every subformula of one list, or on every pair from two.
struct Batch {
  enum class Pairs {
    all,
    unordered,  ///< Of `a & b` and `b & a`, one.
    arranged,   ///< Of all ways to order and bracket the operands of nested `&`, one.
  };

  Operation operation;
  Subformulas left;
  Subformulas right{nullptr};
  Pairs pairs = Pairs::all;
  /// If not 0, `right` is empty, and stands for so many candidates for the next top level, which is not
  /// built.
  std::uint64_t unbuilt = 0;

  std::uint64_t size() const { return left.size() * (right.size() + unbuilt); }

  // `arranged` loses nothing. Take a & b, where a ranks below b. If a is a1 & a2, then a1 & (a2 & b) is as
  // small and as shallow, the pool has a formula that can stand for a2 & b, and the rank of the first operand
  // has fallen. So too with b1 & (a & b2), if b is b1 & b2 and b1 ranks below a. Ranks cannot fall for ever.
  bool admits(const Subformula* first, const Subformula* second) const {
    if (pairs == Pairs::all) return true;
    if (first->rank >= second->rank) return false;
    return pairs == Pairs::unordered ||
           (first->op != operation.op && (second->op != operation.op || first->rank < second->left->rank));
  }
};

using Batches = std::vector<Batch>;

std::uint64_t size_of(const Batches& batches);

/// The candidates of some batches, divided into pieces for threads.
class Pieces {
 public:
  enum class Order {
    by_right,   ///< The left operand changes fastest. Pools keep the first of equal formulas in this order.
    by_longer,  ///< That of the shorter list does, so both operands stay in the cache.
  };

  /// A piece has at most `most` candidates. It has fewer where all threads need work, but `least` if it can.
  Pieces(const Batches& batches, Order order, std::uint64_t least, std::uint64_t most);

  std::size_t count() const { return first_piece_.back(); }

  /// Calls `visit(candidate)`, in order, and returns the number of pairs looked at.
  template <class Visit>
  std::uint64_t for_each(std::size_t piece, Visit visit) const {
    const auto index = std::ranges::upper_bound(first_piece_, piece) - first_piece_.begin() - 1;
    const Batch& batch = batches_[index];
    const std::uint64_t begin = (piece - first_piece_[index]) * length_;
    const std::uint64_t count = std::min(length_, batch.size() - begin);
    const bool left_is_fast = order_ == Order::by_right || batch.left.size() <= batch.right.size();
    const Subformulas& fast = left_is_fast ? batch.left : batch.right;
    const Subformulas& slow = left_is_fast ? batch.right : batch.left;
    std::size_t inner = begin % fast.size();
    std::size_t outer = begin / fast.size();
    for (std::uint64_t done = 0; done < count; ++done) {
      const Candidate candidate{batch.operation, left_is_fast ? fast[inner] : slow[outer],
                                left_is_fast ? slow[outer] : fast[inner]};
      if (batch.admits(candidate.left, candidate.right)) visit(candidate);
      if (++inner == fast.size()) inner = 0, ++outer;
    }
    return count;
  }

 private:
  const Batches& batches_;
  Order order_;
  std::uint64_t length_;
  std::vector<std::size_t> first_piece_{0};
};

/// On the calling thread, in the order of pools.
template <class Visit>
void for_each_candidate(const Batches& batches, Visit visit) {
  const Pieces pieces(batches, Pieces::Order::by_right, 1, 1 << 16);
  for (std::size_t piece = 0; piece < pieces.count(); ++piece) pieces.for_each(piece, visit);
}

logic::Formula to_formula(const Candidate& candidate, const std::vector<logic::Proposition>& propositions);

/// The candidate that a subformula was made from; for a literal, the literal itself.
inline Candidate definition_of(const Subformula& formula) {
  if (formula.op == logic::Op::label) return Candidate::of(formula);
  return {{.op = formula.op, .bound = formula.bound}, formula.left, formula.right};
}

/// With its operands and depth, and nothing yet of its meaning.
Subformula subformula_of(const Candidate& candidate);

}  // namespace probspec::learning
