// The seam between the search and its sample.
//
// The search asks three things of a sample: to build a formula from its operands, to say whether it equals a
// known one, and to bound its probability on one member. The engine for chains answers with monitors and
// linear systems, and the engine for logs with a bit for each step.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "learn/enumerate/candidate.hpp"
#include "learn/reduced_sample.hpp"

namespace probspec::learning {

struct Interval {
  double low, high;
};

using OwnedSignature = std::vector<std::int32_t>;

/// The working memory of one thread. It works on a formula only as far as it is asked to.
class alignas(64) Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// The signature lasts until the next call.
  virtual Signature build(const Candidate& candidate, Scope scope) = 0;

  /// The signature of a formula that keeps none, though its operands do. It lasts until the next call, and
  /// leaves that of build() as it is. It is asked only of an engine that rebuilds.
  virtual Signature rebuilt(const Subformula& /*formula*/) { return {}; }

  /// It leaves the selection as it is.
  double probability(const Subformula& formula, Member member) {
    if (formula.probabilities == nullptr) return solve(formula, member);
    double value = formula.probabilities[member].load(std::memory_order_relaxed);
    // Two threads may both solve; they store the same value.
    if (value < 0)
      formula.probabilities[member].store(value = solve(formula, member), std::memory_order_relaxed);
    return value;
  }

  /// Bounds that are cheaper than the probability. It is asked only if there are rounds(), and leaves the
  /// selection as it is.
  virtual Interval rough(const Subformula& formula, Member member) {
    const double value = probability(formula, member);
    return {value, value};
  }

  /// Chooses the candidate for the next three calls.
  virtual void select(const Candidate& candidate) = 0;
  /// How many rounds of ever tighter bounds pay before the probability itself is worked out.
  virtual int rounds() const { return 0; }
  virtual Interval bounds(Member /*member*/, int /*round*/) { return {0, 1}; }
  virtual double probability(Member member) = 0;

  /// Bounds on two members, made just tight enough to show that the probabilities differ by `margin` at most,
  /// where that is so. It is asked only of an engine that duels.
  virtual std::array<Interval, 2> duel(const Candidate& /*candidate*/, std::array<Member, 2> /*members*/,
                                       double /*margin*/) {
    return {{{0, 1}, {0, 1}}};
  }

  std::uint64_t built = 0;   ///< Signatures made in full.
  std::uint64_t solves = 0;  ///< Probabilities worked out.
  // Their sum bounds the error of every probability so far.
  double solver_error = 0;
  double reduction_error = 0;

 protected:
  virtual double solve(const Subformula& formula, Member member) = 0;
};

class Engine {
 public:
  struct Traits {
    bool nests = false;  ///< It takes Operation::outer, which spares storing the largest operands.
    bool duels = false;
    bool rebuilds = false;  ///< Building a signature again costs about as little as fetching it from memory.
    std::size_t signature_words = 1;  ///< About as many as an operand has.
    /// Rough times, which decide how much effort is affordable without a look at the clock.
    double seconds_to_build = 0;
    double seconds_to_solve = 0;  ///< One formula on all members.
    std::size_t states = 0;       ///< Or steps, after the reductions.
    std::size_t shape_nodes = 0;
  };

  virtual ~Engine() = default;

  /// The engine must outlive it.
  virtual std::unique_ptr<Evaluator> evaluator() = 0;
  /// With Scope::everywhere. It lasts as long as the engine.
  virtual Signature literal(model::PropositionId proposition, bool negated) const = 0;
  virtual bool is_constant(Signature signature, Scope scope) const = 0;
  /// Of a signature with Scope::initial.
  virtual OwnedSignature negation(Signature signature) const = 0;
  /// Groups of members, each in rising order, on which seen_from() agrees. An engine whose probabilities are
  /// cheap gives none.
  virtual std::vector<std::vector<Member>> starting_alike() const { return {}; }
  /// As much of a signature with Scope::initial as matters to this member. negation() applies to it too.
  virtual OwnedSignature seen_from(Member /*member*/, Signature signature) const {
    return {signature.begin(), signature.end()};
  }

  Traits traits;
};

std::unique_ptr<Engine> chain_engine(std::vector<model::LetterChain> chains, const LetterTable& holds,
                                     double distortion, support::Job& job);
std::unique_ptr<Engine> log_engine(const std::vector<model::LetterLog>& logs, const LetterTable& holds,
                                   support::Job& job);

/// An engine, with an evaluator for each thread.
struct Evaluation {
  /// Uses up the sample's `members`.
  Evaluation(ReducedSample& sample, support::Job& of_job);

  support::Job& job;
  Member members;
  std::unique_ptr<Engine> engine;
  std::vector<std::unique_ptr<Evaluator>> evaluators;  ///< By worker.
};

}  // namespace probspec::learning
