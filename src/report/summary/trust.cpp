#include "report/summary/trust.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "report/inputs.hpp"
#include "report/strings.hpp"
#include "report/summary/outcome.hpp"

namespace probspec::report {

namespace {

constexpr double kLuck = 0.05;

/// Such as "at most 1 in 1,200", rounded so that it stays true. The value is kLuck or less.
std::string odds_text(double value) {
  if (value < 1e-6) return "fewer than one in a million";
  const double unit = std::pow(10, std::floor(std::log10(1 / value)) - 1);
  return "at most 1 in " + grouped(static_cast<std::size_t>(std::floor(1 / value / unit) * unit));
}

/// Such as "6 of the 56 ways to split these 8 chains have an answer as good".
std::string dealings_text(const Result& result) {
  const Chance& chance = *result.chance;
  const std::string split = "ways to split these " + counted(result.chains);
  if (chance.method == Chance::Method::bound)
    return odds_text(chance.value) + " of the " + split + " can have an answer as good";
  const bool all = chance.method == Chance::Method::all;
  const std::string ways = all ? "the " + grouped(chance.tried) + " " + split
                               : grouped(chance.tried) + " " + split + ", tried at random,";
  if (chance.as_good == 1) return "of " + ways + (all ? "," : "") + " only this one has an answer as good";
  return (all && chance.as_good == chance.tried ? "all" : grouped(chance.as_good)) + " of " + ways +
         " have an answer as good";
}

}  // namespace

bool has_confidence(const Result& result) {
  return result.confidence.value_or(0) > 0;
}

std::string confidence_text(double confidence) {
  return fmt::format("{:.12g}%", 100 * confidence);
}

std::string least_text(const Result& result, const Answer& answer) {
  if (!answer.minimal || !result.proven) return "not proven least";
  return any_estimate(result.chains) ? "least for these estimates" : "proven least";
}

std::string verified_text(const Result& result, const Answer& answer) {
  if (any_estimate(result.chains)) return "on the estimated chains only, not on their episodes";
  if (answer.verified == Verified::counts || all_logs(result.chains)) return "by counting";
  const std::string solved = answer.verified == Verified::exact ? "in exact arithmetic" : "with error bounds";
  return any_log(result.chains) ? "by counting on the logs, and " + solved + " on the chains" : solved;
}

std::string confidence_note(const Result& result) {
  if (!any_log(result.chains)) return "";
  if (!has_confidence(result))
    return "The shares are taken as they are, with no confidence intervals, so a difference may be luck.";
  return fmt::format(
      "The intervals hold with {} confidence, for all the formulas searched at once, if the episodes are "
      "independent.",
      confidence_text(*result.confidence));
}

std::vector<std::string> caveats(const Result& result) {
  std::vector<std::string> notes;
  if (any_estimate(result.chains)) notes.push_back(estimate_note(result.chains));
  if (!result.proven)
    notes.push_back(
        fmt::format("Not proven: some formula was rejected by less than the error bound of its probability, "
                    "so {} may exist.",
                    result.answers.empty() ? "an answer" : "a smaller or wider answer"));
  return notes;
}

bool could_be_luck(const Result& result) {
  return result.chance && !result.baseline && result.chance->value > kLuck;
}

std::string chance_text(const Result& result) {
  // A baseline is no sample of a class, so dealing it among the chains says nothing.
  if (!result.chance || result.baseline) return "";
  const Chance& chance = *result.chance;
  if (!could_be_luck(result)) return "Unlikely to be luck: " + dealings_text(result) + ".";
  if (chance.method == Chance::Method::bound)
    return fmt::format(
        "This could be luck: it would have taken too long to try the other ways to split these {}. To try "
        "some, use --shuffles 200.",
        counted(result.chains));
  const std::string dealings = capitalised(dealings_text(result));
  const std::string more = " More " + kinds(result.chains) + " would tell.";
  if (chance.as_good > 1) return dealings + ", so this could be luck." + more;
  return dealings + ", but with so few ways this could be luck." +
         (chance.method == Chance::Method::all ? more : " To try more, raise --shuffles.");
}

std::string wider_text(const Result& result) {
  return fmt::format("At size {} the margin is much wider, {}, so this may be the real difference:",
                     result.wider->size, margin_text(result.wider->margin));
}

std::string alternatives_text(const Result& result) {
  if (!result.alternatives.empty()) return "Alternatives, each without the labels of the answers before it:";
  if (result.options.alternatives == 0 || result.status != Status::found) return "";
  return fmt::format("Without its labels, no other answer was found up to size {}.",
                     std::min(result.answers[0].size + 1, result.options.max_size));
}

std::string predictions_text(const Result& result) {
  std::vector<Chain> chains;
  std::size_t good = 0;
  for (const Prediction& prediction : result.unlabelled) {
    chains.push_back(prediction.chain);
    good += prediction.positive == true ? 1 : 0;
  }
  const std::string all = counted(chains, "unlabelled");
  if (result.answers.empty()) return "With no answer, there is no class for the " + all + ".";
  if (!result.unlabelled[0].positive) return "The stop came before the answer was tried on the " + all + ".";
  return fmt::format("Of {}, the answer takes {} for good and {} for bad{}:", all, grouped(good),
                     grouped(chains.size() - good), any_estimate(chains) ? ", going by estimates" : "");
}

std::string next_question_text(const Result& result) {
  if (result.ask_next)
    return "Label " + result.unlabelled[*result.ask_next].chain.name() +
           " next: the formulas that fit so far disagree on it most.";
  return result.status == Status::found
             ? "There is none to label next: the formulas that fit so far agree on all that were not skipped."
             : "";
}

std::string baseline_note(Baseline baseline) {
  return baseline == Baseline::aimless
             ? "The baseline is aimless: at each step it stops for good with probability 1/4, and else moves "
               "at random to any set of labels that was seen."
             : "The baseline is the policy that picks among the enabled actions with equal probability.";
}

std::string description_title(const Result& result) {
  const Chains given = side(result, true).chains;
  return fmt::format("What the {} of {} do{}", paths(given),
                     given.size() == 1 ? source_text(given[0]) : "the " + counted(given),
                     frontier(result).size() > 1 ? ", from the general to the specific" : "");
}

std::string description_subject(const Result& result, const Atom& atom) {
  const double least = std::ranges::min(std::span(atom.probabilities).first(result.positives));
  return least >= 0.9 ? "They" : least > 0.5 ? "Most of them" : "Some of them";
}

std::string description_figures(const Result& result, const Atom& atom) {
  const Side given = side(result, true);
  const std::string intervals = intervals_text(atom, given);
  const std::string own = given.chains.size() == 1 && given.chains[0].is_log()
                              ? count_text(atom.probabilities[0], given.chains[0]) + " episodes, a share of "
                          : all_logs(given.chains) ? "Shares of "
                                                   : "Probability ";
  return fmt::format("{}{}{}, against {} in the baseline.", own, range_text(atom, given),
                     intervals.empty() ? "" : " [" + intervals + "]", range_text(atom, side(result, false)));
}

}  // namespace probspec::report
