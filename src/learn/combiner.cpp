#include "learn/combiner.hpp"

#include <algorithm>
#include <limits>

namespace probspec::learning {

using logic::Op;

namespace {
constexpr int kAnyErrors = std::numeric_limits<int>::max();
}  // namespace

Combiner::Combiner(const Problem& problem, Workshop& workshop, const Enumerator& enumerator,
                   std::vector<ChainId> order)
    : problem_(problem),
      workshop_(workshop),
      enumerator_(enumerator),
      order_(std::move(order)),
      rules_(Rules::of(problem.options)),
      positives_(order_.size()),
      negatives_(order_.size()) {
  for (const ChainId chain : order_)
    (workshop.sample.positive[chain] != 0 ? positives_ : negatives_).set(chain);
}

void Combiner::search(int size, int max_errors, const std::function<void(Draft)>& report) {
  const Sample& sample = workshop_.sample;
  solved_.assign(size, false);
  std::optional<Score> best;
  const auto improve = [&](int errors, double gap) {
    rules_.gap = gap;
    const PlanPtr plan = errors < 0 ? nullptr : find_combination(positives_ | negatives_, size, errors);
    if (!plan) return false;
    std::vector<std::vector<double>> probabilities;
    Draft draft = to_draft(*plan, probabilities);
    const Placement placement = place(draft, probabilities, sample.positive, rules_.min_prob);
    best = {0, std::max(placement.margin, gap)};
    for (const std::size_t chain : placement.misjudged) best->errors += sample.weight[chain];
    workshop_.job.report_margin(best->margin);
    report(std::move(draft));
    return true;
  };
  const double least_gap = Rules::of(problem_.options).gap;
  while (improve(best ? best->errors - 1 : max_errors, least_gap)) {
  }
  while (best && improve(best->errors, best->margin + kTolerance)) {
  }
}

Combiner::PlanPtr Combiner::find_atom(const Chains& needed, int size, int errors) {
  Batches atoms{{Op::label, enumerator_.atoms(size)}};
  if (atoms.front().left.empty()) return nullptr;
  std::vector<ChainId> order;
  std::copy_if(order_.begin(), order_.end(), std::back_inserter(order),
               [&](ChainId chain) { return needed[chain]; });
  Scan scan(workshop_, order, rules_);
  scan.run(atoms, {errors, rules_.gap});
  const std::vector<Hit> hits = scan.best();
  if (hits.empty()) return nullptr;
  return std::make_shared<Plan>(
      Plan{Op::label, hits.front().candidate.left, hits.front().sign, hits.front().split.cut});
}

// Nested `&` can be bracketed so that its smallest operand stands alone, and that one is no `&`.
Combiner::PlanPtr Combiner::find_combination(const Chains& needed, int size, int errors) {
  for (const Op op : {Op::conjunction, Op::disjunction}) {
    const Demand demand{needed, op, errors};
    Options smaller_ones;
    for (int smaller = 1; 2 * smaller < size; ++smaller) {
      Options options;
      add_options(demand, smaller, false, options);
      for (const Option& option : options) {
        // Had a smaller option done as well, it would be part of a smaller answer.
        const auto covers = [&](const Option& other) { return other.right.contains(option.right); };
        if (std::any_of(smaller_ones.begin(), smaller_ones.end(), covers)) continue;
        const Chains rest = left_over(needed, op, option.right);
        const int spare = errors - missed(demand, option.right);
        PlanPtr other = find_atom(rest, size - 1 - smaller, spare);
        if (!other) other = find_combination(rest, size - 1 - smaller, spare);
        if (other) return std::make_shared<Plan>(Plan{op, nullptr, 0, 0, option.plan, other});
      }
      smaller_ones.insert(smaller_ones.end(), options.begin(), options.end());
    }
  }
  return nullptr;
}

void Combiner::add_options(const Demand& demand, int size, bool with_same_op, Options& options) {
  add_atoms(demand, size, options);
  for (const Op op : {Op::conjunction, Op::disjunction}) {
    if (with_same_op || op != demand.op) add_combinations(demand, op, size, options);
  }
}

void Combiner::add_atoms(const Demand& demand, int size, Options& options) {
  const Terms atoms = enumerator_.atoms(size);
  if (!solved_[size]) {
    workshop_.job.for_each(atoms.size(), [&](std::size_t atom, unsigned worker) {
      for (const ChainId chain : order_) workshop_.evaluators[worker].value(*atoms[atom], chain);
    });
    solved_[size] = true;
  }
  for (const Sign sign : rules_.signs()) {
    for (const Term* atom : atoms) add_thresholds(demand, atom, sign, options);
  }
}

// The only thresholds worth trying hug the nearest strict chain that is not given up.
void Combiner::add_thresholds(const Demand& demand, const Term* term, Sign sign, Options& options) {
  const Sample& sample = workshop_.sample;
  const bool hugs_positives = demand.op == Op::conjunction;
  const auto value = [&](std::size_t chain) {
    return sign * term->values[chain].load(std::memory_order_relaxed);
  };
  std::vector<Weighted> strict;
  (demand.needed & strict_class(demand.op)).for_each([&](std::size_t chain) {
    strict.push_back({hugs_positives ? value(chain) : -value(chain), sample.weight[chain]});
  });
  const std::size_t tried = std::min(strict.size(), static_cast<std::size_t>(demand.errors) + 1);
  std::partial_sort(strict.begin(), strict.begin() + static_cast<std::ptrdiff_t>(tried), strict.end(),
                    [](const Weighted& left, const Weighted& right) { return left.value < right.value; });
  int given_up = 0;
  for (std::size_t at = 0; at < tried && given_up <= demand.errors; given_up += strict[at++].weight) {
    workshop_.job.poll();
    if (at > 0 && strict[at].value == strict[at - 1].value) continue;
    double cut = hugs_positives ? strict[at].value : std::numeric_limits<double>::infinity();
    if (!hugs_positives) {
      (demand.needed & positives_).for_each([&](std::size_t chain) {
        if (value(chain) + strict[at].value > rules_.gap && rules_.is_likely(sign, value(chain)))
          cut = std::min(cut, value(chain));
      });
    }
    if (cut > highest(sign) || !rules_.is_likely(sign, cut)) continue;
    Chains right(sample.size());
    demand.needed.for_each([&](std::size_t chain) {
      if (sample.positive[chain] != 0 ? value(chain) >= cut : cut - value(chain) > rules_.gap)
        right.set(chain);
    });
    offer(demand, std::move(right), {Op::label, term, sign, cut}, options);
  }
}

// Under the demand's own operator both operands share its errors. Under the other, the first may be wrong on
// any of the strict chains, as the second can make up for it.
void Combiner::add_combinations(const Demand& demand, Op op, int size, Options& options) {
  for (int smaller = 1; 2 * smaller < size; ++smaller) {
    Options firsts;
    add_options(op == demand.op ? demand : Demand{demand.needed, demand.op, kAnyErrors}, smaller, true,
                firsts);
    for (const Option& first : firsts) {
      const int spare = op == demand.op ? demand.errors - missed(demand, first.right) : demand.errors;
      Options seconds;
      add_options({left_over(demand.needed, op, first.right), demand.op, spare}, size - 1 - smaller, true,
                  seconds);
      for (const Option& second : seconds) {
        offer(demand, (first.right - strict_class(op)) | second.right,
              {op, nullptr, 0, 0, first.plan, second.plan}, options);
      }
    }
  }
}

// An operand that is right on no needed chain of one class could be left out; and one whose set another
// contains could be replaced by that one.
void Combiner::offer(const Demand& demand, Chains right, const Plan& plan, Options& options) const {
  workshop_.job.poll();
  if (positives_.contains(right) || negatives_.contains(right) || missed(demand, right) > demand.errors)
    return;
  if (std::any_of(options.begin(), options.end(),
                  [&](const Option& other) { return other.right.contains(right); }))
    return;
  std::erase_if(options, [&](const Option& other) { return right.contains(other.right); });
  options.push_back({std::move(right), std::make_shared<Plan>(plan)});
}

Combiner::Chains Combiner::left_over(const Chains& needed, Op op, const Chains& right) const {
  return (right & strict_class(op)) | (needed - strict_class(op) - right);
}

int Combiner::missed(const Demand& demand, const Chains& right) const {
  int weight = 0;
  ((demand.needed & strict_class(demand.op)) - right).for_each([&](std::size_t chain) {
    weight += workshop_.sample.weight[chain];
  });
  return weight;
}

Draft Combiner::to_draft(const Plan& plan, std::vector<std::vector<double>>& probabilities) {
  if (plan.op != Op::label) {
    Draft left = to_draft(*plan.left, probabilities);
    return joined(plan.op, std::move(left), to_draft(*plan.right, probabilities));
  }
  std::vector<double>& values = probabilities.emplace_back();
  for (ChainId chain = 0; chain < order_.size(); ++chain)
    values.push_back(workshop_.evaluators.front().value(*plan.term, chain));
  return atom_draft(to_formula({Op::label, plan.term}, problem_.propositions), plan.sign, plan.cut,
                    rules_.gap);
}

}  // namespace probspec::learning
