#include "learn/brute_learner.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "common/brute_checker.hpp"
#include "logic/parser.hpp"

namespace probspec::testing {

using logic::Formula;
using logic::Op;

namespace {

std::vector<std::vector<Formula>> all_formulas(int propositions, const LearnOptions& options) {
  std::vector<std::vector<Formula>> by_size(options.max_size + 1);
  for (int index = 0; index < 2 * propositions; ++index)
    by_size[1].push_back(logic::literal(proposition_name(index / 2), index % 2 == 1));
  const Operators& allowed = options.operators;
  for (int size = 2; size <= options.max_size; ++size) {
    const auto add = [&](bool is_allowed, Op op, const std::vector<const Formula*>& operands) {
      if (!is_allowed) return;
      Formula formula{op};
      for (const Formula* operand : operands) formula.operands.push_back(*operand);
      if (logic::depth(formula) <= options.max_depth) by_size[size].push_back(std::move(formula));
    };
    for (const Formula& operand : by_size[size - 1]) {
      add(allowed.next, Op::next, {&operand});
      add(allowed.eventually, Op::eventually, {&operand});
      add(allowed.always, Op::always, {&operand});
    }
    for (int left_size = 1; left_size < size - 1; ++left_size) {
      for (const Formula& left : by_size[left_size]) {
        for (const Formula& right : by_size[size - 1 - left_size]) {
          add(allowed.until, Op::until, {&left, &right});
          add(allowed.conjunction, Op::conjunction, {&left, &right});
          add(allowed.disjunction, Op::disjunction, {&left, &right});
        }
      }
    }
  }
  return by_size;
}

}  // namespace

bool fits(const Formula& formula, const Formula& sketch) {
  if (sketch.op == Op::hole) return true;
  if (sketch.op == Op::literal_hole) return logic::size(formula) == 1;
  return formula.op == sketch.op && formula.name == sketch.name &&
         std::equal(formula.operands.begin(), formula.operands.end(), sketch.operands.begin(), fits);
}

Result SmallSample::learn(const LearnOptions& options, unsigned threads) const {
  std::vector<Chain> pos;
  std::vector<Chain> neg;
  for (const SmallChain& chain : chains) (pos.size() < positives ? pos : neg).push_back(chain.build());
  Context context({.threads = threads});
  return probspec::learn(pos, neg, options, context);
}

BruteLearner::BruteLearner(const SmallSample& sample, const LearnOptions& options)
    : sample_(sample), options_(options) {
  const Formula sketch = logic::parse_sketch(options.sketch.empty() ? "?" : options.sketch);
  for (const std::vector<Formula>& formulas : all_formulas(sample.chains.front().propositions, options)) {
    atoms_.emplace_back();
    for (const Formula& formula : formulas) {
      if (!fits(formula, sketch)) continue;
      Values& values = atoms_.back().emplace_back();
      for (const SmallChain& chain : sample.chains) values.push_back(brute_probability(chain, formula));
    }
  }
}

/// Calls `visit(right, gap)`, with a bit for each chain that is judged rightly.
template <class Visit>
void BruteLearner::for_each_threshold(int size, double delta, Visit visit) const {
  for (Values values : atoms_[size]) {
    for (int relation = 0; relation < (options_.greater_only ? 1 : 2); ++relation) {
      Values least_accepted(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(sample_.positives));
      least_accepted.push_back(1);
      for (const double top : least_accepted) {
        if (top < options_.min_prob - 1e-12) continue;
        unsigned right = 0;
        double bottom = 0;
        for (std::size_t chain = 0; chain < values.size(); ++chain) {
          const bool positive = chain < sample_.positives;
          if (positive ? values[chain] < top - 1e-13 : top - values[chain] <= delta + 1e-9) continue;
          right |= 1U << chain;
          if (!positive) bottom = std::max(bottom, values[chain]);
        }
        if (top - bottom > delta + 1e-9) visit(right, top - bottom);
      }
      for (double& value : values) value = 1 - value;
    }
  }
}

BruteLearner::BestAtom BruteLearner::best_atom(int size, double delta) const {
  BestAtom best;
  for_each_threshold(size, delta, [&](unsigned right, double gap) {
    const int errors = static_cast<int>(sample_.chains.size()) - std::popcount(right);
    if (errors < best.errors || (errors == best.errors && gap > best.margin)) best = {errors, gap};
  });
  return best;
}

int BruteLearner::fewest_errors(int wanted_size, double delta) const {
  const unsigned positives = (1U << sample_.positives) - 1;
  const bool joins = options_.combine != Combine::none && options_.sketch.empty();
  std::vector<std::set<unsigned>> sets(wanted_size + 1);
  for (int size = 1; size <= wanted_size; ++size) {
    for_each_threshold(size, delta, [&](unsigned right, double) { sets[size].insert(right); });
    for (int left_size = 1; joins && 2 * left_size < size; ++left_size) {
      for (const unsigned left : sets[left_size]) {
        for (const unsigned right : sets[size - 1 - left_size]) {
          sets[size].insert((left & right & positives) | ((left | right) & ~positives));
          sets[size].insert(((left | right) & positives) | (left & right & ~positives));
        }
      }
    }
  }
  int fewest = BestAtom().errors;
  for (const unsigned right : sets[wanted_size])
    fewest = std::min(fewest, static_cast<int>(sample_.chains.size()) - std::popcount(right));
  return fewest;
}

/// Positive where the specification holds.
double BruteLearner::room(const logic::Specification& specification, std::size_t chain) const {
  if (specification.is_atom()) {
    const logic::Comparison& atom = specification.comparison;
    const double above = brute_probability(sample_.chains[chain], atom.formula) - std::stod(atom.threshold);
    return atom.relation == Relation::greater ? above : -above;
  }
  std::vector<double> rooms;
  for (const logic::Specification& operand : specification.operands) rooms.push_back(room(operand, chain));
  return specification.op == Op::conjunction ? *std::min_element(rooms.begin(), rooms.end())
                                             : *std::max_element(rooms.begin(), rooms.end());
}

std::vector<std::size_t> BruteLearner::misjudged(const logic::Specification& specification,
                                                 double delta) const {
  std::vector<std::size_t> chains;
  for (std::size_t chain = 0; chain < sample_.chains.size(); ++chain) {
    if (room(specification, chain) * (chain < sample_.positives ? 1 : -1) <= delta / 2 + 1e-12)
      chains.push_back(chain);
  }
  return chains;
}

}  // namespace probspec::testing
