#include "learn/context.hpp"

#include "learn/enumerate/sketch.hpp"
#include "learn/score/solve_atoms.hpp"

namespace probspec::learning {

SearchContext::SearchContext(const Problem& of_problem, ReducedSample sample, support::Job& of_job)
    : problem(of_problem),
      job(of_job),
      member_of(std::move(sample.member_of)),
      evaluation(sample, job),
      enumerator(problem.sketch ? sketch_enumerator(problem, evaluation)
                                : open_enumerator(problem, evaluation)),
      episodes_(std::move(sample.episodes)) {
  if (!sample.timed.empty())
    deadlines.emplace(problem, std::move(sample.timed), sample.holds, sample.distortion, job);
}

// Atoms that will be stored anyway are scanned as stored: they are fewer, and remember their probabilities.
Batches SearchContext::atom_candidates(int size) {
  if (enumerator->stores(size)) return {{{}, enumerator->atoms(size)}};
  const Pool* operands = enumerator->operand_pool();
  if (operands != nullptr && operands->levels() >= size - 1)
    return enumerator->candidates(size, Batch::Pairs::arranged);
  return enumerator->nested_candidates(size);
}

const Subformulas& SearchContext::atoms(int size) {
  if (!atoms_.contains(size)) {
    Subformulas formulas = enumerator->atoms(size);
    if (deadlines) std::ranges::copy(deadlines->atoms(size), std::back_inserter(formulas));
    atoms_.emplace(size, Atoms{std::move(formulas)});
  }
  return atoms_.at(size).formulas;
}

const Subformulas& SearchContext::solved_atoms(int size) {
  const Subformulas& formulas = atoms(size);
  if (is_solved(size)) return formulas;
  Subformulas smaller;
  for (int less = 1; less < size; ++less)
    std::ranges::copy(enumerator->atoms(less), std::back_inserter(smaller));
  solve_atoms(enumerator->atoms(size), smaller, evaluation);  // Deadline atoms come solved.
  atoms_.at(size).is_solved = true;
  return formulas;
}

const Intervals* SearchContext::intervals(int size, const Rules& rules) {
  if (rules.by_shares || !problem.has_intervals()) return nullptr;
  if (!intervals_.contains(size)) intervals_.try_emplace(size, episodes_, confidence_level(problem, size));
  return &intervals_.at(size);
}

TemporalBounds* SearchContext::temporal_bounds(int size) {
  const Pool* operands = enumerator->operand_pool();
  if (operands == nullptr || evaluation.engine->traits.duels) return nullptr;
  temporal_bounds_.prepare(std::min(size, enumerator->last_size() - 2), operands->level_sizes());
  return &temporal_bounds_;
}

OwnedSignature SearchContext::meaning(const Candidate& atom, bool negated) {
  if (deadlines && atom.bound != nullptr) {
    OwnedSignature words = deadlines->meaning(atom, negated);
    words.push_back(1);
    return words;
  }
  const Signature own = evaluator().build(atom, Scope::initial);
  OwnedSignature words = negated ? evaluation.engine->negation(own) : OwnedSignature(own.begin(), own.end());
  words.push_back(0);
  return words;
}

double SearchContext::error() const {
  double of_solver = deadlines ? deadlines->error() : 0;
  double of_reduction = 0;
  for (const std::unique_ptr<Evaluator>& one : evaluation.evaluators) {
    of_solver = std::max(of_solver, one->solver_error);
    of_reduction = std::max(of_reduction, one->reduction_error);
  }
  return std::max(of_solver + of_reduction, error_elsewhere);
}

SizeStats SearchContext::totals() const {
  SizeStats sum{.kept = enumerator->kept()};
  for (const std::unique_ptr<Evaluator>& one : evaluation.evaluators) {
    sum.monitors += one->built;
    sum.solves += one->solves;
  }
  return sum;
}

}  // namespace probspec::learning
