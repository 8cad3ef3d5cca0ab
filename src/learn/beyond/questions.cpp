// Query by committee (Seung, Opper and Sompolinsky, 1992). Every small atom that fits the labelled chains
// votes on each unlabelled one, with its threshold spread evenly over the places that keep it an answer. Its
// weight is its gap over 3^size, as there are about three times as many formulas with each size. The question
// is the chain with the most even vote: either reply rules out about half of the weight.
#include "learn/beyond/questions.hpp"

#include <algorithm>
#include <cmath>

#include "learn/answer/threshold.hpp"
#include "learn/answer/verify.hpp"
#include "learn/reducer.hpp"
#include "learn/score/scan.hpp"
#include "learn/tree_count.hpp"

namespace probspec::learning {

namespace {

/// Atoms vote in groups of so many, the heaviest first, until there is a disagreement.
constexpr std::size_t kVotersAtOnce = 400;
constexpr std::size_t kRivalsShown = 3;

struct Voter {
  logic::Comparison atom;
  const Subformula* formula;  // Null for an atom of the answer.
  Placement::Gap gap;
  double weight;
  std::vector<double> values;  // Signed, by unlabelled chain.

  /// The share of its thresholds that accept the chain.
  double vote(std::size_t chain, double delta) const {
    const double lowest_threshold = gap.low + delta / 2 + kTolerance / 4;
    const double highest_threshold = gap.high - delta / 2 - kTolerance / 4;
    if (values[chain] <= lowest_threshold) return 0;
    return values[chain] >= highest_threshold
               ? 1
               : (values[chain] - lowest_threshold) / (highest_threshold - lowest_threshold);
  }

  /// A threshold within the gap that gives this verdict on the chain, if any does.
  std::string threshold_for(std::size_t chain, bool accepts, double delta) const {
    Placement::Gap part = gap;
    if (vote(chain, delta) != (accepts ? 0 : 1)) {
      part = accepts ? Placement::Gap{gap.low, std::min(gap.high, values[chain])}
                     : Placement::Gap{std::max(gap.low, values[chain]), gap.high};
    }
    return sign_of(atom) > 0 ? rounded_threshold(part.low, part.high, 0)
                             : rounded_threshold(-part.high, -part.low, 0);
  }
};

double weight_of(double gap, int size) {
  return gap / std::pow(3.0, size);
}

/// Size 6, or one more than the answer, as far as the number of propositions allows.
int size_of_voters(const Problem& problem, int answer_size) {
  const auto within = [&](double trees, int size) {
    return largest_size_within(trees, problem.counted_propositions, problem.options.deadlines, size);
  };
  return std::min(problem.options.max_size,
                  std::max({answer_size, within(2e6, 6), within(2e7, answer_size + 1)}));
}

ReducedSample reduced_in_full(const Problem& problem, support::Job& job) {
  Reducer reducer(problem, problem.chains.size(), job);
  reducer.reduce_now();
  return reducer.sample();
}

class Committee {
 public:
  Committee(const Problem& problem, const std::vector<bool>& skipped, support::Job& job)
      : problem_(problem),
        skipped_(skipped),
        context_(problem, reduced_in_full(problem, job), job),
        accepting_(skipped.size()),
        rejecting_(skipped.size()) {}

  /// A combination votes as a whole: `&` takes the least vote of its operands, and `|` the greatest.
  void add_combination(const Answer& answer, const std::vector<Atom>& on_unlabelled) {
    combination_ = answer.parsed.get();
    const std::vector<const logic::Comparison*> atoms = logic::atoms(*combination_);
    for (std::size_t at = 0; at < atoms.size(); ++at) {
      const Sign sign = sign_of(*atoms[at]);
      // Rounding has moved the threshold by a tenth of its gap at most.
      const double middle = sign * answer.atoms[at].threshold;
      const double reach = 0.4 * answer.margin;
      Voter& voter = combined_.emplace_back(Voter{*atoms[at], nullptr, {middle - reach, middle + reach}, 0});
      for (const double value : on_unlabelled[at].probabilities) voter.values.push_back(sign * value);
    }
    for (std::size_t chain = 0; chain < skipped_.size(); ++chain)
      count(chain, vote_of_combination(chain), weight_of(answer.margin, answer.size));
  }

  /// Lists the single atoms that fit, the heaviest first.
  void find_voters(int first_size) {
    const Classes classes =
        Classes(std::span(context_.member_of).first(problem_.labelled), problem_.given_dealing());
    const Rules rules = Rules::of(problem_.options);
    Scan scan(context_, classes, classes.alternating(), rules);
    for (int size = first_size; size <= problem_.options.max_size; ++size) {
      scan.begin({problem_.options.max_errors, rules.gap});
      scan.run({{{}, context_.atoms(size)}}, size, {.keeps_all = true});
      for (const Hit& hit : scan.best()) {
        const double accepted = hit.split.least_accepted;
        waiting_.push_back({{{}, hit.sign > 0 ? Relation::greater : Relation::less},
                            hit.candidate.left,
                            {accepted - hit.split.score.margin, accepted},
                            weight_of(hit.split.score.margin, size)});
      }
    }
    std::ranges::stable_sort(waiting_, std::greater(), &Voter::weight);
  }

  std::optional<std::size_t> most_disputed() {
    for (std::size_t first = 0;; first += kVotersAtOnce) {
      hear(std::span(waiting_).subspan(first, std::min(kVotersAtOnce, waiting_.size() - first)));
      std::optional<std::size_t> best;
      const auto minority = [&](std::size_t chain) { return std::min(accepting_[chain], rejecting_[chain]); };
      for (std::size_t chain = 0; chain < skipped_.size(); ++chain) {
        if (!skipped_[chain] && minority(chain) > (best ? minority(*best) * (1 + kTolerance) : 0))
          best = chain;
      }
      if (best || first + kVotersAtOnce >= waiting_.size()) return best;
    }
  }

  std::vector<Rival> rivals(std::size_t chain) {
    std::vector<Rival> found;
    for (const bool accepts : {true, false}) {
      const std::size_t most = found.size() + kRivalsShown;
      if (combination_ != nullptr && vote_of_combination(chain) != (accepts ? 0 : 1))
        found.push_back(combination_as_rival(chain, accepts));
      std::vector<double>
          shown;  // One formula for each probability, which leaves out negations and near twins.
      for (Voter& voter : heard_) {
        const double value = std::abs(voter.values[chain]);
        const auto is_twin = [&](double other) {
          return std::min(std::abs(other - value), std::abs(1 - other - value)) < kTolerance;
        };
        if (found.size() == most || voter.vote(chain, delta()) == (accepts ? 0 : 1) ||
            std::ranges::any_of(shown, is_twin))
          continue;
        voter.atom.formula = to_formula(Candidate::of(*voter.formula), problem_.propositions);
        voter.atom.threshold = voter.threshold_for(chain, accepts, delta());
        found.push_back({logic::to_string(voter.atom), value, accepts});
        shown.push_back(value);
      }
    }
    return found;
  }

 private:
  double delta() const { return problem_.options.delta; }

  void count(std::size_t chain, double vote, double weight) {
    accepting_[chain] += weight * vote;
    rejecting_[chain] += weight * (1 - vote);
  }

  double vote_of(const logic::Specification& part, std::size_t chain, std::size_t& next_atom) const {
    if (part.is_atom()) return combined_[next_atom++].vote(chain, 0);
    std::vector<double> votes;
    for (const logic::Specification& operand : part.operands)
      votes.push_back(vote_of(operand, chain, next_atom));
    return part.op == logic::Op::conjunction ? std::ranges::min(votes) : std::ranges::max(votes);
  }

  double vote_of_combination(std::size_t chain) const {
    std::size_t next_atom = 0;
    return vote_of(*combination_, chain, next_atom);
  }

  Rival combination_as_rival(std::size_t chain, bool accepts) const {
    auto voter = combined_.begin();
    const auto atom_text = [&](logic::Comparison atom) {
      atom.threshold = (voter++)->threshold_for(chain, accepts, 0);
      return logic::to_string(atom);
    };
    return {logic::to_string(*combination_, atom_text), std::abs(combined_.front().values[chain]), accepts};
  }

  void hear(std::span<Voter> voters) {
    context_.job.for_each(voters.size(), [&](std::size_t at, unsigned worker) {
      for (const Member member : std::span(context_.member_of).subspan(problem_.labelled))
        voters[at].values.push_back(sign_of(voters[at].atom) *
                                    context_.evaluator(worker).probability(*voters[at].formula, member));
    });
    for (Voter& voter : voters) {
      for (std::size_t chain = 0; chain < skipped_.size(); ++chain)
        count(chain, voter.vote(chain, delta()), voter.weight);
      heard_.push_back(std::move(voter));
    }
  }

  const Problem& problem_;
  const std::vector<bool>& skipped_;
  SearchContext context_;
  const logic::Specification* combination_ = nullptr;
  std::vector<Voter> combined_;  // Its atoms.
  std::vector<Voter> waiting_;
  std::vector<Voter> heard_;
  std::vector<double> accepting_;  // By unlabelled chain: the weight of the votes.
  std::vector<double> rejecting_;
};

}  // namespace

void choose_question(const Problem& problem, const std::vector<bool>& skipped, Result& result,
                     support::Job& job) {
  if (problem.chains.size() == problem.labelled) return;
  const Answer& answer = result.answers.front();
  const Forecast predicted = forecast(answer, problem, job);
  for (std::size_t chain = 0; chain < skipped.size(); ++chain)
    result.unlabelled[chain].positive = predicted.verdicts[chain];

  // The unlabelled chains can tell apart formulas that the search took as one, so the pools are built anew.
  Problem whole = problem;
  whole.options.max_size = size_of_voters(problem, answer.size);
  Committee committee(whole, skipped, job);
  if (answer.atoms.size() > 1) committee.add_combination(answer, predicted.atoms);
  committee.find_voters(answer.size);
  result.ask_next = committee.most_disputed();
  if (result.ask_next) result.rivals = committee.rivals(*result.ask_next);
}

}  // namespace probspec::learning
