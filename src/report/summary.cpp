#include "report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "logic/parser.hpp"
#include "report/strings.hpp"

namespace probspec::report {

namespace {

std::size_t smaller_class(const Result& result) {
  return std::min(result.positives, result.chains.size() - result.positives);
}

bool misjudges_a_class(const Result& result, const Answer& answer) {
  const auto good = static_cast<std::size_t>(std::count_if(
      answer.misjudged.begin(), answer.misjudged.end(), [&](std::size_t i) { return i < result.positives; }));
  return good == result.positives ||
         answer.misjudged.size() - good == result.chains.size() - result.positives;
}

/// What the options allow, such as "specification up to size 10 and depth 2".
std::string search_space(const Result& result) {
  const LearnOptions& options = result.options;
  const std::string bounds =
      fmt::format("up to size {} and depth {}", result.searched_size, options.max_depth);
  const bool narrowed = options.greater_only || options.min_prob > 0 || options.operators != Operators{};
  const std::string allowed = narrowed ? " that the options allow" : "";
  if (!options.sketch.empty()) return "atom of the form " + options.sketch + allowed + ", " + bounds + ",";
  const bool combined = options.combine == Combine::exact && !options.frontier;
  return (combined ? "specification " : "single atom ") + bounds + allowed;
}

/// Such as "the 3 good chains from the bad one".
std::string both_classes(const Result& result) {
  const std::size_t bad = result.chains.size() - result.positives;
  return fmt::format("the {} from the {}",
                     result.positives == 1 ? "good chain" : counted(result.positives, "good chain"),
                     bad == 1 ? "bad one" : counted(bad, "bad one"));
}

std::string far_off(const Result& result) {
  return fmt::format(
      "Held to a margin above {}, even the closest atom up to size {} misjudges a whole class.",
      shortest(result.options.delta), std::clamp(result.searched_size, 1, 5));
}

std::string none_within_bounds(const Result& result) {
  const LearnOptions& options = result.options;
  std::string text = fmt::format("No {} separates {} with a margin above {}", search_space(result),
                                 both_classes(result), shortest(options.delta));
  if (options.max_errors > 0) text += ", even with " + counted(options.max_errors, "chain") + " misjudged";
  if (options.combine == Combine::cover) text += ", and the cover heuristic found no combination";
  return text + ".";
}

std::string stopped_outcome(const Result& result) {
  const std::string stop = stop_text(result.stopped.value_or(StopReason::interrupt));
  if (result.chains.empty()) return stop + " while reading the models.";
  if (result.searched_size == 0) return stop + " before size 1 was searched in full.";
  const std::string searched =
      fmt::format("{} with {} searched in full.", stop,
                  result.searched_size == 1 ? "size 1" : fmt::format("sizes 1 to {}", result.searched_size));
  if (result.answers.empty()) return searched + " " + none_within_bounds(result);
  return result.answers[0].minimal ? searched
                                   : searched + " This is the best found so far, not proven least.";
}

/// A round number that the margin is above, by more than the tolerance.
std::string delta_below(double margin) {
  const double room = margin - 2e-9;
  if (room <= 0) return "0";
  const double power = std::pow(10, std::floor(std::log10(room)));
  return fmt::format("{:.1g}", std::floor(room / power) * power);
}

std::string operators_text(const Operators& operators) {
  std::vector<std::string> names;
  for (const auto& entry : {std::pair(operators.next, "X"),
                            {operators.eventually, "F"},
                            {operators.always, "G"},
                            {operators.until, "U"},
                            {operators.conjunction, "and"},
                            {operators.disjunction, "or"}})
    if (entry.first) names.emplace_back(entry.second);
  return joined(names, ",");
}

std::string shell_word(const std::string& text) {
  if (!text.empty() && text.find_first_of(" !\"#$&'()*;<>?[\\]`{|}~") == std::string::npos) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

}  // namespace

std::string stop_text(StopReason reason) {
  std::string text = Stopped(reason).what();
  text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::string sample_text(const Result& result) {
  return grouped(result.positives) + " good and " +
         counted(result.chains.size() - result.positives, "bad chain");
}

std::string chain_names(const Result& result, const std::vector<std::size_t>& chains, std::size_t most) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(most, chains.size()); ++i)
    names.push_back(result.chains[chains[i]].name() + (chains[i] < result.positives ? " (good)" : " (bad)"));
  return joined(names, ", ") +
         (chains.size() > most ? " and " + grouped(chains.size() - most) + " more" : "");
}

std::string margin_text(double margin) {
  // A margin is a difference, so its last digits are noise: 1 - 1e-16 is 1.
  return rounded(margin > 1 - 1e-12 ? 1 : margin);
}

std::string skeleton(const std::string& formula) {
  std::size_t next = 0;
  return logic::to_string(logic::parse_property(formula),
                          [&](const logic::Comparison&) { return logic::atom_letter(next++); });
}

std::string options_text(const LearnOptions& options) {
  std::string text = fmt::format("--max-size {} --max-depth {} --delta {}", options.max_size,
                                 options.max_depth, options.delta);
  if (!options.props.empty()) text += " --props " + shell_word(joined(options.props, ","));
  if (options.operators != Operators{})
    text += " --operators " + shell_word(operators_text(options.operators));
  if (!options.sketch.empty()) text += " --sketch " + shell_word(options.sketch);
  if (options.greater_only) text += " --greater-only";
  if (options.min_prob > 0) text += " --min-prob " + shortest(options.min_prob);
  if (options.combine == Combine::none) text += " --combine none";
  if (options.combine == Combine::cover)
    text += fmt::format(" --combine cover --cover-limit {}", options.cover_limit);
  if (options.max_errors > 0) text += fmt::format(" --max-errors {}", options.max_errors);
  if (options.frontier) text += " --frontier";
  if (options.exact) text += " --exact";
  return text;
}

std::string range_text(const Atom& atom, std::size_t first, std::size_t end) {
  const double* values = atom.probabilities.data();
  const auto extremes = std::minmax_element(values + first, values + end);
  const std::string least = probability_text(atom, extremes.first - values);
  const std::string most = probability_text(atom, extremes.second - values);
  return least == most ? least : least + " to " + most;
}

std::vector<const Answer*> ties(const Result& result) {
  std::vector<const Answer*> found;
  for (std::size_t i = 1; i < result.answers.size(); ++i)
    if (result.answers[i].size == result.answers[0].size) found.push_back(&result.answers[i]);
  return found;
}

std::vector<const Answer*> frontier(const Result& result) {
  std::vector<const Answer*> found;
  for (const Answer& answer : result.answers)
    if (found.empty() || answer.size != found.back()->size) found.push_back(&answer);
  return found;
}

std::string outcome(const Result& result) {
  if (result.status == Status::stopped) return stopped_outcome(result);
  if (result.status == Status::found) {
    const std::string learned = "Learned from " + sample_text(result);
    return result.options.frontier
               ? fmt::format("{}, searching up to size {}.", learned, result.searched_size)
               : learned + ".";
  }
  if (result.equal_pairs.size() <= static_cast<std::size_t>(result.options.max_errors))
    return none_within_bounds(result);
  return fmt::format("No specification within the bounds separates {}.", both_classes(result));
}

std::vector<std::string> obstacles(const Result& result) {
  constexpr std::size_t kMostPairs = 5;
  std::vector<std::string> notes;
  for (const auto& pair : result.equal_pairs) {
    if (notes.size() == kMostPairs) {
      notes.push_back("The same goes for " + counted(result.equal_pairs.size() - kMostPairs, "more pair") +
                      ".");
      break;
    }
    notes.push_back(fmt::format("No formula within the bounds tells {} (good) from {} (bad).",
                                result.chains[pair.first].name(), result.chains[pair.second].name()));
  }
  if (result.closest && !result.near_miss && misjudges_a_class(result, *result.closest))
    notes.push_back(far_off(result));
  return notes;
}

std::vector<Candidate> candidates(const Result& result) {
  std::vector<Candidate> found;
  if (!result.answers.empty()) return found;
  const bool trivial = result.closest && misjudges_a_class(result, *result.closest);
  if (result.near_miss)
    found.push_back(
        {&*result.near_miss, "Near miss",
         fmt::format("This atom separates the classes, but only by {}.{}",
                     margin_text(result.near_miss->margin), trivial ? " " + far_off(result) : "")});
  if (result.closest && !trivial) {
    const std::vector<std::size_t>& misjudged = result.closest->misjudged;
    const std::string obstacle =
        counted(misjudged.size(), "chain") + (misjudged.size() == 1 ? " stands" : " stand");
    found.push_back({&*result.closest, "Closest atom",
                     misjudged.empty()
                         ? "This atom misjudges no chain."
                         : obstacle + " in its way: " + chain_names(result, misjudged, 12) + "."});
  }
  return found;
}

std::vector<std::string> advice(const Result& result) {
  std::vector<std::string> tips;
  if (!result.answers.empty()) return tips;
  if (result.near_miss)
    tips.push_back("To accept so narrow a margin, use --delta " + delta_below(result.near_miss->margin) +
                   ".");
  if (result.closest) {
    const std::size_t errors = result.closest->misjudged.size();
    if (errors > 0 && errors < smaller_class(result) && 4 * errors <= result.chains.size()) {
      tips.push_back(fmt::format("If {} may be in the wrong class, use --max-errors {}.",
                                 errors == 1 ? "that chain" : "those chains", errors));
    }
  }
  if (result.stopped == StopReason::timeout) tips.emplace_back("To get further, raise --timeout.");
  if (result.stopped == StopReason::memory) tips.emplace_back("To get further, raise --memory-limit.");
  if (result.status == Status::none)
    tips.emplace_back(
        result.equal_pairs.empty()
            ? "To search further, raise --max-size or --max-depth, or add labels with --label."
            : "To tell such chains apart, add labels with --label, or try a larger --max-depth.");
  return tips;
}

}  // namespace probspec::report
