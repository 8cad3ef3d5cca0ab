// What shows the meaning of an atom: example runs from the chains nearest its threshold, and for a deadline
// the probability with every other bound.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "api/explain_episodes.hpp"
#include "api/propositions.hpp"
#include "check/bounded/curve.hpp"
#include "check/episodes/counting.hpp"
#include "check/monitor/likeliest_run.hpp"
#include "logic/parser.hpp"
#include "probspec/check.hpp"
#include "probspec/learn.hpp"
#include "report/parsed.hpp"

namespace probspec {

namespace {

/// Of the chains from `begin` to `end`, the nearest to the threshold on which the atom comes to `verdict`;
/// if there is none, the nearest of all.
std::size_t nearest_chain(const Atom& atom, std::size_t begin, std::size_t end, bool verdict) {
  const auto rank = [&](std::size_t chain) {
    return std::pair(atom.holds[chain] != verdict, std::abs(atom.probabilities[chain] - atom.threshold));
  };
  std::size_t nearest = begin;
  for (std::size_t chain = begin; chain < end; ++chain) {
    if (rank(chain) < rank(nearest)) nearest = chain;
  }
  return nearest;
}

bool has_open_bound(const logic::Formula& formula) {
  return (logic::is_temporal(formula.op) && !formula.name.empty()) ||
         std::ranges::any_of(formula.operands, has_open_bound);
}

/// `accepted` shows the side of the formula that the atom asks for, and `rejected` the other.
void add_examples(Atom& atom, std::size_t accepted, std::size_t rejected, const std::vector<Chain>& chains,
                  api::Propositions& propositions, support::Job& job) {
  const logic::Formula shown = *report::parsed(atom);
  propositions.add_again(shown);
  const bool wants_formula = atom.relation != Relation::less && atom.relation != Relation::less_equal;
  std::vector<ExampleRun> examples(2);
  job.for_each(examples.size(), [&](std::size_t at, unsigned) {
    const std::size_t chain = at == 0 ? accepted : rejected;
    const logic::Formula formula =
        has_open_bound(shown) ? logic::parse_formula(atom.ltl, propositions.constants(chain)) : shown;
    const checking::Labelling labelling = propositions.labelling(chain).only_for({&formula});
    const bool satisfying = wants_formula == (at == 0);
    examples[at] = chains[chain].is_log()
                       ? api::commonest_episode(chains[chain], labelling, formula, satisfying, job)
                       : checking::likeliest_run(chains[chain].data(), labelling, formula, satisfying, job);
    examples[at].chain = chain;
  });
  atom.examples = std::move(examples);
}

/// For a formula without temporal operators.
bool holds_in_letter(const logic::Formula& formula, const checking::Labelling& labelling,
                     const model::Alphabet& alphabet, model::Letter letter) {
  const auto holds = [&](const logic::Formula& operand) {
    return holds_in_letter(operand, labelling, alphabet, letter);
  };
  switch (formula.op) {
    case logic::Op::truth: return true;
    case logic::Op::falsity: return false;
    case logic::Op::negation: return !holds(formula.operands.front());
    case logic::Op::conjunction: return std::ranges::all_of(formula.operands, holds);
    case logic::Op::disjunction: return std::ranges::any_of(formula.operands, holds);
    default:
      return alphabet.holds(
          letter, static_cast<model::PropositionId>(std::ranges::find(labelling.names, formula.name) -
                                                    labelling.names.begin()));
  }
}

std::vector<double> until_by_deadline(const Chain& chain, const checking::Labelling& labelling,
                                      const logic::Formula& guard, const logic::Formula& goal, int last,
                                      const support::Job& job) {
  if (chain.is_log()) return checking::until_shares(chain.log_data(), labelling, guard, goal, last, job);
  model::Alphabet alphabet;
  const model::LetterChain lettered = model::with_letters(
      chain.data(), alphabet.spell(chain.data().graph.states(), labelling.states, job), job);
  const auto by_letter = [&](const logic::Formula& operand) {
    std::vector<std::uint8_t> holds(std::ranges::max(lettered.letter) + 1);
    for (model::Letter letter = 0; letter < holds.size(); ++letter)
      holds[letter] = holds_in_letter(operand, labelling, alphabet, letter) ? 1 : 0;
    return holds;
  };
  return checking::until_curve(lettered, by_letter(guard), by_letter(goal), last, job);
}

/// Does nothing unless the atom has the form of a learned deadline. Without `deadlines`, the curves go to
/// twice its bound.
void add_curves(Atom& atom, int deadlines, const std::vector<Chain>& chains,
                const api::Propositions& propositions, support::Job& job) {
  const logic::Formula formula = *report::parsed(atom);
  if (!formula.bound || formula.bound->first != 0 || !formula.bound->last || logic::depth(formula) != 1)
    return;
  const auto bound = static_cast<int>(*formula.bound->last);
  const int last = deadlines > 0 ? std::max(deadlines, bound) : 2 * bound;
  const bool is_always = formula.op == logic::Op::always;
  const logic::Formula guard = formula.op == logic::Op::until ? formula.operands.front() : logic::Formula();
  const logic::Formula goal =
      is_always ? logic::unary(logic::Op::negation, formula.operands.back()) : formula.operands.back();
  std::vector<std::vector<double>> curves(chains.size());
  job.for_each(chains.size(), [&](std::size_t chain, unsigned) {
    curves[chain] = until_by_deadline(chains[chain], propositions.labelling(chain).only_for({&formula}),
                                      guard, goal, last, job);
    if (!is_always) return;
    for (double& value : curves[chain]) value = 1 - value;
  });
  atom.by_deadline = std::move(curves);
}

}  // namespace

void explain(Result& result, Context& context) {
  support::Job& job = context.job();
  api::Propositions propositions(result.chains, {}, job);
  const auto explain_answer = [&](Answer& answer, bool with_curves) {
    for (Atom& atom : answer.atoms) {
      add_examples(atom, nearest_chain(atom, 0, result.positives, true),
                   nearest_chain(atom, result.positives, result.chains.size(), false), result.chains,
                   propositions, job);
      if (with_curves) add_curves(atom, result.options.deadlines, result.chains, propositions, job);
    }
  };
  const bool has_deadlines = result.options.deadlines > 0;
  for (Answer& answer : result.answers) explain_answer(answer, has_deadlines);
  if (result.closest) explain_answer(*result.closest, has_deadlines);
  if (result.near_miss) explain_answer(*result.near_miss, has_deadlines);
  if (result.with_deadline) explain_answer(*result.with_deadline, true);
}

void explain(CheckResult& result, Context& context) {
  support::Job& job = context.job();
  api::Propositions propositions(result.chains, result.labels, job);
  const std::size_t chains = result.chains.size();
  for (PropertyResult& property : result.results) {
    for (Atom& atom : property.atoms) {
      const std::vector<double>& values = atom.probabilities;
      // Without a threshold, each run comes from the chain where its verdict is likeliest.
      const std::size_t accepted = property.is_query()
                                       ? std::max_element(values.begin(), values.end()) - values.begin()
                                       : nearest_chain(atom, 0, chains, true);
      const std::size_t rejected = property.is_query()
                                       ? std::min_element(values.begin(), values.end()) - values.begin()
                                       : nearest_chain(atom, 0, chains, false);
      add_examples(atom, accepted, rejected, result.chains, propositions, job);
    }
  }
}

}  // namespace probspec
