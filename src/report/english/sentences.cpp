// Whole sentences about an answer: what the formula says, and how the classes differ in it.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "report/english.hpp"
#include "report/english/states.hpp"
#include "report/inputs.hpp"
#include "report/parsed.hpp"
#include "report/strings.hpp"

namespace probspec::report {

using logic::atom_letter;
using logic::Comparison;
using logic::Formula;
using logic::Op;
using logic::Specification;

namespace {

bool wants_high(Relation relation) {
  return relation == Relation::greater || relation == Relation::greater_equal;
}

std::string share_text(Relation relation, double threshold) {
  const char* words = relation == Relation::greater         ? "more than"
                      : relation == Relation::less          ? "less than"
                      : relation == Relation::greater_equal ? "at least"
                                                            : "at most";
  return fmt::format("{} {:.15g}%", words, 100 * threshold);
}

/// A bound as a percentage. It is rounded outward, so that the claim stays true, and gets the digits that it
/// needs to stay short of the threshold and of 100%.
std::string bound_text(double value, bool round_up, double threshold) {
  if (value == 0 || value == 1) return value == 0 ? "0%" : "100%";
  const double percent = std::max(100 * value, 1e-280);
  // The last bits of a solve are noise: 0.75 less 1e-16 is 75%, not 74.9%.
  const double denoised = percent * (round_up ? 1 - 1e-14 : 1 + 1e-14);
  for (int digits = 3; digits <= 13; ++digits) {
    const double scale = std::pow(10, digits - 1 - std::floor(std::log10(percent)));
    const double shown = (round_up ? std::ceil(denoised * scale) : std::floor(denoised * scale)) / scale;
    const bool apart =
        round_up ? shown < 100 * threshold * (1 - 1e-14) : shown > 100 * threshold * (1 + 1e-14);
    if (shown < 100 && (apart || digits == 13)) return fmt::format("{:.{}g}%", shown, digits);
  }
  return round_up ? "100%" : "99.99999999999%";
}

void flatten(const Specification& specification, Op op, std::vector<const Specification*>& parts) {
  if (specification.op != op) return parts.push_back(&specification);
  for (const Specification& operand : specification.operands) flatten(operand, op, parts);
}

/// Such as "both (A) and at least one of (B) and (C)".
std::string conditions(const Specification& specification, std::size_t& next_letter, int level = 0) {
  if (specification.is_atom()) return "(" + atom_letter(next_letter++) + ")";
  if (specification.op == Op::negation)
    return "the opposite of " + conditions(specification.operands[0], next_letter, 2);
  std::vector<const Specification*> parts;
  flatten(specification, specification.op, parts);
  const bool all = specification.op == Op::conjunction;
  const bool flat = std::all_of(parts.begin(), parts.end(), [](const auto* part) { return part->is_atom(); });
  std::string text = !flat ? "" : !all ? "at least one of " : parts.size() == 2 ? "both " : "all of ";
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) text += !flat ? (all ? ", and also " : ", or else ") : i + 1 == parts.size() ? " and " : ", ";
    text += conditions(*parts[i], next_letter, level + 1);
  }
  return level > 0 && !flat ? "[" + text + "]" : text;
}

std::string condition_text(const Formula& formula, Relation relation, double threshold, Chains chains,
                           const Wording& wording) {
  return capitalised(share_text(relation, threshold)) + " of its " + paths(chains) + " " +
         to_english(formula, wording);
}

class Sentence {
 public:
  Sentence(const Result& result, const Answer& answer, const Wording& wording)
      : answer_(answer),
        chains_(result.chains),
        positives_(result.positives),
        describes_(result.baseline.has_value()),
        wording_(wording) {}

  std::string text(const Specification& specification) const {
    const std::string lead =
        answer_.misjudged.empty() ? "" : "leaving aside " + misjudged() + " that the rule misjudges: ";
    if (!specification.is_atom()) return capitalised(lead + combination(specification));
    const Comparison& comparison = specification.comparison;
    const bool high = wants_high(comparison.relation);
    const auto good = extreme(0, positives_, !high);
    const auto bad = extreme(positives_, atom().probabilities.size(), high);
    const std::string doing = to_english(comparison.formula, wording_);
    if (!good || !bad)
      return fmt::format("The rule asks that {} of a {}'s {} {}. It misjudges {}, a whole class among them.",
                         share_text(comparison.relation, atom().threshold), kind(chains_), paths(chains_),
                         doing, misjudged());
    if (chains_.size() == 2 && all_logs(chains_) && !describes_) return two_logs(doing);
    return capitalised(lead + (describes_ || any_log(chains_) ? by_class(doing, high, *good, *bad)
                                                              : contrast(comparison, doing, *good, *bad)));
  }

 private:
  const Atom& atom() const { return answer_.atoms[0]; }

  /// The chain with the least or the greatest probability among some, the misjudged aside.
  std::optional<std::size_t> extreme(std::size_t first, std::size_t end, bool greatest) const {
    const std::vector<double>& values = atom().probabilities;
    std::vector<bool> aside(values.size());
    for (const std::size_t chain : answer_.misjudged) aside[chain] = true;
    std::optional<std::size_t> found;
    for (std::size_t i = first; i < end; ++i)
      if (!aside[i] && (!found || (greatest ? values[i] > values[*found] : values[i] < values[*found])))
        found = i;
    return found;
  }

  /// "Reach a more than 76% of the time" is clear. With "never" or "always" it would speak of time within a
  /// run.
  bool is_single_event(const Formula& formula) const {
    const auto is_place = [&](const Formula& f) {
      return f.op == Op::label && !StateWords(wording_).is_factual(f);
    };
    if (formula.bound && formula.bound->first > 0) return false;
    if (formula.op == Op::eventually) return is_place(formula.operands[0]);
    return formula.op == Op::until && is_place(formula.operands[1]) &&
           formula.operands[0].op == Op::negation && is_place(formula.operands[0].operands[0]);
  }

  std::string contrast(const Comparison& comparison, const std::string& doing, std::size_t good_chain,
                       std::size_t bad_chain) const {
    const double good = atom().probabilities[good_chain];
    const double bad = atom().probabilities[bad_chain];
    const bool high = wants_high(comparison.relation);
    const std::string share = share_text(comparison.relation, atom().threshold);
    const std::string worst = bound_text(good, !high, atom().threshold);
    const std::string margin =
        good == (high ? 1 : 0) ? "in fact " + worst : worst + (high ? " at worst" : " at most");
    const std::string others = limit(bad, high);
    if (is_single_event(comparison.formula))
      return fmt::format("good chains {} {} of the time ({}); bad chains do so {} of the time.", doing, share,
                         margin, others);
    return fmt::format("in {} of their runs ({}), good chains {}; for bad chains the share is {}.", share,
                       margin, doing, others);
  }

  /// Such as "at most 53%".
  std::string limit(double value, bool upper) const {
    return (value == (upper ? 0 : 1) ? ""
            : upper                  ? "at most "
                                     : "at least ") +
           bound_text(value, upper, atom().threshold);
  }

  std::string two_logs(const std::string& doing) const {
    const std::vector<double>& shares = atom().probabilities;
    return fmt::format("{} good episodes ({}) {}, against {} bad ones ({}).",
                       count_text(shares[0], chains_[0]), percentage(shares[0], shares[1]), doing,
                       count_text(shares[1], chains_[1]), percentage(shares[1], shares[0]));
  }

  /// Names each class for what it is made of, and gives a single log's count.
  std::string by_class(const std::string& doing, bool high, std::size_t good, std::size_t bad) const {
    const Chains first = chains_.first(positives_);
    const Chains second = chains_.subspan(positives_);
    const std::vector<double>& shares = atom().probabilities;
    const auto members = [&](Chains chains, const char* adjective) {
      return (chains.size() == 1 ? "the " : "each ") + std::string(describes_ ? "" : adjective) +
             kind(chains);
    };
    const std::string own = percentage(shares[good], shares[bad]);
    const std::string other = percentage(shares[bad], shares[good]);
    const std::string subject = first.size() > 1 ? limit(shares[good], !high) + " of the " + paths(first)
                                : first[0].is_log()
                                    ? count_text(shares[good], first[0]) + " episodes (" + own + ")"
                                    : own + " of the runs";
    const std::string rest = second.size() > 1    ? limit(shares[bad], high)
                             : second[0].is_log() ? count_text(shares[bad], second[0]) + " (" + other + ")"
                                                  : other;
    return fmt::format("in {}, {} {}; in {} the share is {}.", members(first, "good "), subject, doing,
                       describes_ ? "the baseline" : members(second, "bad "), rest);
  }

  std::string combination(const Specification& specification) const {
    std::size_t letters = 0;
    std::string text =
        "every good " + kind(chains_) + ", and no bad one, meets " + conditions(specification, letters) + ".";
    const std::vector<const Comparison*> all = atoms(specification);
    for (std::size_t i = 0; i < all.size(); ++i)
      text += fmt::format(
          " ({}) {}.", atom_letter(i),
          condition_text(all[i]->formula, all[i]->relation, answer_.atoms[i].threshold, chains_, wording_));
    return text;
  }

  /// Such as "1 good and 2 bad chains".
  std::string misjudged() const {
    const auto good = static_cast<std::size_t>(
        std::ranges::count_if(answer_.misjudged, [&](std::size_t chain) { return chain < positives_; }));
    const std::size_t bad = answer_.misjudged.size() - good;
    const std::string counts = good == 0  ? fmt::format("{} bad ", bad)
                               : bad == 0 ? fmt::format("{} good ", good)
                                          : fmt::format("{} good and {} bad ", good, bad);
    return counts + ((bad == 0 ? good : bad) == 1 ? kind(chains_) : kinds(chains_));
  }

  const Answer& answer_;
  Chains chains_;
  std::size_t positives_;
  bool describes_;
  const Wording& wording_;
};

}  // namespace

Wording wording_of(const Result& result) {
  // Almost every run of the aimless chain comes to a stop, as an episode does.
  Wording wording{
      .episodes = all_logs(result.baseline == Baseline::aimless ? side(result, true).chains : result.chains)};
  for (const Chain& chain : result.chains)
    for (const std::string& label : chain.labels())
      if (label.starts_with("any.") || label.starts_with("all."))
        wording.agent_labels.insert(label.substr(4));
  return wording;
}

void add_english(Result& result) {
  const Wording wording = wording_of(result);
  const auto add = [&](Answer& answer) { answer.english = to_english(result, answer, wording); };
  std::ranges::for_each(result.answers, add);
  std::ranges::for_each(result.alternatives, add);
  for (std::optional<Answer>* other :
       {&result.closest, &result.near_miss, &result.wider, &result.with_deadline})
    if (*other) add(**other);
}

std::string to_english(const Result& result, const Answer& answer, const Wording& wording) {
  return Sentence(result, answer, wording).text(*parsed(answer)) +
         (any_estimate(result.chains) ? " The probabilities are estimates." : "");
}

std::string to_english(const Result& result, const Atom& atom, const Wording& wording) {
  return condition_text(*parsed(atom), atom.relation, atom.threshold, result.chains, wording);
}

}  // namespace probspec::report
