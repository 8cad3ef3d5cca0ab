#include "learn/cover.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace probspec::learning {

using logic::Op;

Cover::Cover(const Problem& problem, Workshop& workshop)
    : problem_(problem),
      workshop_(workshop),
      rules_{kTolerance, problem.options.min_prob, problem.options.greater_only, true},
      positives_(workshop.sample.size()),
      negatives_(workshop.sample.size()) {
  for (ChainId chain = 0; chain < workshop.sample.size(); ++chain) {
    (workshop.sample.positive[chain] != 0 ? positives_ : negatives_).set(chain);
  }
}

std::optional<Cover::Scored> Cover::scored(const Term& term, Sign sign, int size,
                                           Evaluator& evaluator) const {
  const Sample& sample = workshop_.sample;
  const auto value = [&](ChainId chain) { return sign * evaluator.value(term, chain); };
  std::array<std::vector<Weighted>, 2> classes;
  for (ChainId chain = 0; chain < sample.size(); ++chain)
    classes[sample.positive[chain]].push_back({value(chain), sample.weight[chain]});
  const Split split = best_split(classes[1], classes[0], sign, rules_);
  const int count = static_cast<int>(problem_.chains.size()) - split.score.errors;
  // No threshold is right on both classes; the formulas that the paper discards are of this kind.
  if (count <= 0) return std::nullopt;
  Scored result{&term, sign, size, count / (1 + std::sqrt(size)), support::Bitset(sample.size())};
  for (ChainId chain = 0; chain < sample.size(); ++chain) {
    if (sample.positive[chain] != 0 ? value(chain) >= split.cut : split.cut - value(chain) > rules_.gap)
      result.right.set(chain);
  }
  return result;
}

void Cover::add(const Terms& atoms, int size) {
  for (const Sign sign : rules_.signs()) {
    std::vector<std::optional<Scored>> fresh(atoms.size());
    workshop_.job.for_each(atoms.size(), [&](std::size_t at, unsigned worker) {
      fresh[at] = scored(*atoms[at], sign, size, workshop_.evaluators[worker]);
    });
    workshop_.job.grow(heap_, fresh.size());
    for (std::optional<Scored>& atom : fresh) {
      if (atom) heap_.push_back(*std::move(atom));
    }
  }
  std::stable_sort(heap_.begin(), heap_.end(),
                   [](const Scored& left, const Scored& right) { return left.score > right.score; });
}

bool Cover::says_the_same(const Scored& first, const Scored& second) {
  if (first.sign == second.sign) return first.term == second.term;
  return first.term->monitor == checking::Monitor(checking::negated(second.term->monitor));
}

// The paper has no `<`. One that only negates a leading `>` would halve L in effect, so it takes no place.
std::vector<const Cover::Scored*> Cover::leaders() const {
  std::vector<const Scored*> leaders;
  for (const Scored& atom : heap_) {
    if (leaders.size() == static_cast<std::size_t>(problem_.options.cover_limit)) break;
    workshop_.job.poll();
    const auto repeats = [&](const Scored* leader) { return says_the_same(*leader, atom); };
    if (std::none_of(leaders.begin(), leaders.end(), repeats)) leaders.push_back(&atom);
  }
  return leaders;
}

bool Cover::is_consistent(const Scored& first, Op op, const Scored& second) const {
  const support::Bitset& strict = op == Op::conjunction ? positives_ : negatives_;
  const support::Bitset& lenient = op == Op::conjunction ? negatives_ : positives_;
  return first.right.contains(strict) && second.right.contains(strict) &&
         (first.right | second.right).contains(lenient);
}

// An atom whose gap is too narrow by itself is consistent when joined with itself. That says the least, so it
// comes last.
std::optional<Draft> Cover::combine(int max_size) const {
  std::optional<Draft> found;
  const std::vector<const Scored*> best = leaders();
  for (const bool with_itself : {false, true}) {
    for (const Scored* leader : best) {
      for (const Scored& other : heap_) {
        workshop_.job.poll();
        const int size = leader->size + other.size + 1;
        for (const Op op : {Op::conjunction, Op::disjunction}) {
          if (size > max_size || !is_consistent(*leader, op, other) ||
              says_the_same(*leader, other) != with_itself)
            continue;
          found = joined(op, operand(*leader, op), operand(other, op));
          max_size = size - 1;
        }
      }
    }
  }
  return found;
}

// With both cuts hard against the class that needs both atoms, each chain of the other picks its widest gap,
// which gives the true margin.
Draft Cover::operand(const Scored& atom, Op op) const {
  double nearest = op == Op::conjunction ? highest(atom.sign) : lowest(atom.sign);
  (op == Op::conjunction ? positives_ : negatives_).for_each([&](std::size_t chain) {
    const double value = atom.sign * atom.term->values[chain].load(std::memory_order_relaxed);
    nearest = op == Op::conjunction ? std::min(nearest, value) : std::max(nearest, value);
  });
  const double cut = op == Op::conjunction ? nearest : nearest + rules_.gap;
  return atom_draft(to_formula({Op::label, atom.term}, problem_.propositions), atom.sign, cut, rules_.gap);
}

}  // namespace probspec::learning
