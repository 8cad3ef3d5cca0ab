#include "learn/answer/verify.hpp"

#include <algorithm>

#include "check/episodes/counting.hpp"
#include "check/verdict.hpp"
#include "learn/answer/threshold.hpp"
#include "learn/score/intervals.hpp"
#include "logic/parser.hpp"
#include "support/rational.hpp"

namespace probspec::learning {

using logic::Specification;
using support::Rational;

namespace {

/// The probabilities of some atoms on a range of the problem's chains, from the formulas as printed.
class Measurement {
 public:
  Measurement(const std::vector<const logic::Comparison*>& comparisons, std::size_t begin, std::size_t end,
              const Problem& problem, support::Job& job)
      : problem_(problem), job_(job), chains_(std::span(problem.chains).subspan(begin, end - begin)) {
    for (const logic::Comparison* comparison : comparisons) {
      Atom& atom =
          atoms.emplace_back(checking::blank_atom(*comparison, chains_.size(), problem.options.exact));
      atom.parsed = std::make_shared<logic::Formula>(logic::parse_formula(atom.ltl));
      formulas_.push_back(atom.parsed.get());
    }
    labellings_ = problem.resolve(formulas_);
    labellings_.erase(labellings_.begin(), labellings_.begin() + static_cast<std::ptrdiff_t>(begin));
    job.begin_phase("verifying", chains_.size());
    job.for_each(chains_.size(), [&](std::size_t chain, unsigned) {
      chains_[chain].is_log() ? count(chain) : solve(chain);
      job.advance();
    });
  }

  /// -1, 0 or 1 as the probability is below, at or above `bound`.
  int compare(std::size_t at, std::size_t chain, const Rational& bound) const {
    if (chains_[chain].is_log()) return std::clamp(cmp(share(atoms[at], chain), bound), -1, 1);
    return checking::compare(atoms[at], chain, bound, [&] {
      return checking::Checker(chains_[chain].data(), labellings_[chain].only_for({formulas_[at]}), job_)
          .exact_probability(*formulas_[at]);
    });
  }

  void add_intervals() {
    for (Atom& atom : atoms) {
      const double level = confidence_level(problem_, logic::size(*atom.parsed));
      for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
        const double value = atom.probabilities[chain];
        const Interval ends =
            has_interval(chain) ? confidence_interval(value, episodes(chain), level) : Interval{value, value};
        atom.intervals.emplace_back(ends.low, ends.high);
      }
    }
  }

  bool has_interval(std::size_t chain) const { return chains_[chain].is_log() && problem_.has_intervals(); }

  std::vector<Atom> atoms;

 private:
  std::uint64_t episodes(std::size_t chain) const { return chains_[chain].log_data().episodes(); }

  Rational share(const Atom& atom, std::size_t chain) const {
    const auto all = static_cast<double>(episodes(chain));
    return Rational(std::round(atom.probabilities[chain] * all)) / Rational(all);
  }

  void count(std::size_t chain) {
    for (Atom& atom : atoms) {
      const std::size_t satisfying =
          checking::satisfying_episodes(chains_[chain].log_data(), labellings_[chain], *atom.parsed, job_)
              .count();
      atom.probabilities[chain] = static_cast<double>(satisfying) / static_cast<double>(episodes(chain));
      if (problem_.options.exact) atom.fractions[chain] = share(atom, chain).get_str();
    }
  }

  void solve(std::size_t chain) {
    const checking::Checker checker(chains_[chain].data(), labellings_[chain], job_);
    for (Atom& atom : atoms) checking::measure(checker, *atom.parsed, chain, atom);
  }

  const Problem& problem_;
  support::Job& job_;
  std::span<const Chain> chains_;
  std::vector<const logic::Formula*> formulas_;
  std::vector<checking::Labelling> labellings_;
};

void write_thresholds(Specification& part, const Placement::Gap*& gap, double delta) {
  for (Specification& operand : part.operands) write_thresholds(operand, gap, delta);
  if (!part.is_atom()) return;
  part.comparison.threshold = sign_of(part.comparison) > 0
                                  ? rounded_threshold(gap->low, gap->high, delta / 2)
                                  : rounded_threshold(-gap->high, -gap->low, delta / 2);
  ++gap;
}

/// Verifies one answer after another, whose atoms follow each other in the measurement.
class Verifier {
 public:
  Verifier(const Measurement& measured, const Claim& claim, const Problem& problem, const support::Job& job)
      : measured_(measured),
        claim_(claim),
        problem_(problem),
        job_(job),
        positive_(problem.given_dealing()) {}

  Answer next(const UnverifiedAnswer& found) {
    Answer answer{.minimal = found.is_least};
    const auto first = measured_.atoms.begin() + static_cast<std::ptrdiff_t>(first_atom_);
    answer.atoms.assign(first, first + static_cast<std::ptrdiff_t>(found.least_accepted.size()));
    const Placement placement =
        place(found, signed_values(answer), positive_, problem_.options.min_prob, error(answer));
    Specification specification = found.specification;
    const Placement::Gap* gap = placement.gaps.data();
    write_thresholds(specification, gap, claim_.delta);

    answer.formula = logic::to_string(specification);
    answer.parsed = std::make_shared<Specification>(logic::parse_property(answer.formula));
    answer.size = size_of(*answer.parsed);
    answer.margin = placement.margin;
    answer.misjudged = placement.misjudged;
    answer.verified = problem_.logs == problem_.labelled ? Verified::counts
                      : problem_.options.exact           ? Verified::exact
                                                         : Verified::bounds;
    if (answer.misjudged.size() > static_cast<std::size_t>(claim_.max_errors))
      throw InternalError(answer.formula + " misjudges too many chains");
    judge(answer);
    first_atom_ += answer.atoms.size();
    return answer;
  }

 private:
  bool uses_interval(std::size_t chain) const { return measured_.has_interval(chain) && !claim_.by_shares; }

  double signed_value(const Atom& atom, std::size_t chain) const {
    const Sign sign = atom.relation == Relation::greater ? 1 : -1;
    if (!uses_interval(chain)) return sign * atom.probabilities[chain];
    return worse_end({atom.intervals[chain].first, atom.intervals[chain].second}, positive_[chain], sign);
  }

  std::vector<std::vector<double>> signed_values(const Answer& answer) const {
    std::vector<std::vector<double>> values;
    for (const Atom& atom : answer.atoms) {
      values.emplace_back();
      for (std::size_t chain = 0; chain < positive_.size(); ++chain)
        values.back().push_back(signed_value(atom, chain));
    }
    return values;
  }

  // The slack that is proven below does not rest on this: it only keeps a chain at the edge of a gap from
  // being taken for misjudged.
  double error(const Answer& answer) const {
    double largest = 0;
    for (const Atom& atom : answer.atoms) largest = std::max(largest, std::ranges::max(atom.error_bounds));
    return std::min(largest + claim_.search_error, claim_.delta / 1000);
  }

  // A chain has the slack if its verdict stays correct with every threshold moved that far against it.
  void judge(Answer& answer) const {
    const std::vector<const logic::Comparison*> comparisons = logic::atoms(*answer.parsed);
    const Rational slack = support::shortest_decimal(claim_.delta) / 2;
    std::vector<Rational> thresholds;
    for (std::size_t at = 0; at < comparisons.size(); ++at) {
      if (logic::to_string(comparisons[at]->formula) != answer.atoms.at(at).ltl)
        throw InternalError(answer.formula + " reads back as another formula");
      thresholds.push_back(support::parse_rational(comparisons[at]->threshold).value());
      answer.atoms[at].threshold = static_cast<double>(support::to_long_double(thresholds.back()));
      answer.depth = std::max(answer.depth, logic::depth(comparisons[at]->formula));
    }
    for (std::size_t chain = 0; chain < positive_.size(); ++chain) {
      job_.poll();
      const bool positive = positive_[chain];
      std::vector<bool> holds_when_moved;
      for (std::size_t at = 0; at < comparisons.size(); ++at) {
        Atom& atom = answer.atoms[at];
        const Sign sign = sign_of(*comparisons[at]);
        atom.holds.push_back(sign * measured_.compare(first_atom_ + at, chain, thresholds[at]) > 0);
        const Rational moved = thresholds[at] + (positive ? sign : -sign) * slack;
        const int side = sign * (uses_interval(chain) ? cmp(sign * signed_value(atom, chain), moved)
                                                      : measured_.compare(first_atom_ + at, chain, moved));
        holds_when_moved.push_back(positive ? side > 0 : side >= 0);
      }
      const bool excused = std::ranges::binary_search(answer.misjudged, chain);
      if (!excused && checking::holds(*answer.parsed, holds_when_moved) != positive)
        throw InternalError(answer.formula + " failed its verification");
    }
  }

  const Measurement& measured_;
  const Claim& claim_;
  const Problem& problem_;
  const support::Job& job_;
  std::vector<bool> positive_;
  std::size_t first_atom_ = 0;
};

}  // namespace

std::vector<Answer> verify(const std::vector<UnverifiedAnswer>& found, const Claim& claim,
                           const Problem& problem, support::Job& job) {
  if (found.empty()) return {};
  std::vector<const logic::Comparison*> comparisons;
  for (const UnverifiedAnswer& one : found)
    std::ranges::copy(logic::atoms(one.specification), std::back_inserter(comparisons));
  Measurement measured(comparisons, 0, problem.labelled, problem, job);
  if (problem.logs > 0) measured.add_intervals();
  Verifier verifier(measured, claim, problem, job);
  std::vector<Answer> answers;
  for (const UnverifiedAnswer& one : found) answers.push_back(verifier.next(one));
  return answers;
}

Forecast forecast(const Answer& answer, const Problem& problem, support::Job& job) {
  const std::vector<const logic::Comparison*> comparisons = logic::atoms(*answer.parsed);
  const Measurement measured(comparisons, problem.labelled, problem.chains.size(), problem, job);
  Forecast result{measured.atoms};
  for (std::size_t chain = 0; chain < problem.chains.size() - problem.labelled; ++chain) {
    std::vector<bool> holding;
    for (std::size_t at = 0; at < comparisons.size(); ++at) {
      const Rational threshold = support::parse_rational(comparisons[at]->threshold).value();
      holding.push_back(sign_of(*comparisons[at]) * measured.compare(at, chain, threshold) > 0);
    }
    result.verdicts.push_back(checking::holds(*answer.parsed, holding));
  }
  return result;
}

}  // namespace probspec::learning
