#include "report/summary/no_answer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "report/parsed.hpp"
#include "report/strings.hpp"
#include "report/summary/outcome.hpp"
#include "report/summary/trust.hpp"

namespace probspec::report {

namespace {

bool misjudges_a_class(const Result& result, const Answer& answer) {
  const auto good = static_cast<std::size_t>(
      std::ranges::count_if(answer.misjudged, [&](std::size_t i) { return i < result.positives; }));
  return good == result.positives ||
         answer.misjudged.size() - good == result.chains.size() - result.positives;
}

int closest_size(const Result& result) {
  return std::clamp(result.searched_size, 1, 5);
}

std::string far_off(const Result& result) {
  return fmt::format(
      "Held to a margin above {}, even the closest atom up to size {} misjudges a whole class.",
      shortest(result.options.delta), closest_size(result));
}

/// A round number that the margin is above, by more than the tolerance.
std::string delta_below(double margin) {
  const double slack = margin - 2e-9;
  if (slack <= 0) return "0";
  const double power = std::pow(10, std::floor(std::log10(slack)));
  return fmt::format("{:.1g}", std::floor(slack / power) * power);
}

/// Rounded up to two significant digits.
std::string about(std::uint64_t number) {
  std::uint64_t unit = 1;
  while (number / unit >= 100) unit *= 10;
  return grouped((number + unit - 1) / unit * unit);
}

/// Where the shares themselves order the classes, a log that is misjudged lacks episodes, not the right
/// class.
bool lacks_episodes(const Result& result) {
  return result.near_miss && has_confidence(result);
}

/// Whether more episodes would make an answer of the near miss.
std::string episodes_remark(const Result& result) {
  const std::string gap = margin_text(result.near_miss->margin);
  if (!result.episodes_needed)
    return fmt::format(
        "The shares differ by only {}. More episodes would not make that an answer, which needs a margin "
        "above {}.",
        gap, shortest(result.options.delta));
  std::size_t fewest = SIZE_MAX;
  for (const Chain& chain : result.chains)
    if (chain.is_log()) fewest = std::min(fewest, episodes(chain));
  const bool one = std::ranges::count_if(result.chains, &Chain::is_log) == 1;
  return fmt::format(
      "The shares differ by {}, but among so many formulas that could be luck. More episodes would tell: if "
      "the difference is real, about {} in {} would show it. {} has {}.",
      gap, about(*result.episodes_needed), one ? "the log" : "each log", one ? "It" : "The smallest",
      grouped(fewest));
}

std::uint32_t deadline_of(const Answer& answer) {
  return parsed(answer.atoms[0])->bound.value_or(logic::StepBound{}).last.value_or(1);
}

}  // namespace

std::vector<std::string> obstacles(const Result& result) {
  constexpr std::size_t kMostPairs = 5;
  std::vector<std::string> notes;
  for (const auto& pair : result.equal_pairs) {
    if (notes.size() == kMostPairs) {
      notes.push_back("The same goes for " + counted(result.equal_pairs.size() - kMostPairs, "more pair") +
                      ".");
      break;
    }
    notes.push_back(fmt::format("No formula {} tells {} from {}.",
                                result.with_deadline ? "without a step bound" : "within the bounds",
                                chain_names(result, {pair.first}, 1), chain_names(result, {pair.second}, 1)));
  }
  if (result.near_miss || result.with_deadline) return notes;
  if (has_confidence(result) && result.status == Status::none) {
    notes.push_back(
        fmt::format("Even by the shares themselves no atom up to size {} separates the classes, so more "
                    "episodes are unlikely to help.",
                    closest_size(result)));
  } else if (result.closest && !result.baseline && misjudges_a_class(result, *result.closest)) {
    notes.push_back(far_off(result));
  }
  return notes;
}

std::vector<Candidate> candidates(const Result& result) {
  std::vector<Candidate> found;
  if (!result.answers.empty()) return found;
  if (result.with_deadline)
    found.push_back({&*result.with_deadline, "With a deadline",
                     "The classes differ in timing: this atom separates them by " +
                         margin_text(result.with_deadline->margin) + "."});
  const bool trivial = result.closest && misjudges_a_class(result, *result.closest);
  if (lacks_episodes(result)) {
    found.push_back({&*result.near_miss, "Widest difference", episodes_remark(result)});
  } else if (result.near_miss) {
    found.push_back({&*result.near_miss, "Near miss",
                     fmt::format("This atom separates the classes, but only by {}.{}",
                                 margin_text(result.near_miss->margin),
                                 trivial && !result.with_deadline ? " " + far_off(result) : "")});
  }
  if (result.closest && !trivial && !lacks_episodes(result)) {
    const std::vector<std::size_t>& misjudged = result.closest->misjudged;
    const bool one = misjudged.size() == 1;
    found.push_back({&*result.closest, "Closest atom",
                     misjudged.empty() ? "This atom misjudges no " + kind(result.chains) + "."
                                       : fmt::format("{} {} in its way: {}.", grouped(misjudged.size()),
                                                     one ? kind(result.chains) + " stands"
                                                         : kinds(result.chains) + " stand",
                                                     chain_names(result, misjudged, 12))});
  }
  return found;
}

std::vector<std::string> advice(const Result& result) {
  std::vector<std::string> tips;
  if (!result.answers.empty()) return tips;
  if (result.with_deadline)
    tips.push_back(
        fmt::format("To search with step bounds, use --deadlines {}.", deadline_of(*result.with_deadline)));
  if (result.near_miss && !has_confidence(result))
    tips.push_back("To accept so narrow a margin, use --delta " + delta_below(result.near_miss->margin) +
                   ".");
  if (result.closest && !result.baseline && !lacks_episodes(result)) {
    const std::size_t errors = result.closest->misjudged.size();
    const std::size_t smaller_class = std::min(result.positives, result.chains.size() - result.positives);
    if (errors > 0 && errors < smaller_class && 4 * errors <= result.chains.size())
      tips.push_back(
          fmt::format("If {} may be in the wrong class, use --max-errors {}.",
                      errors == 1 ? "that " + kind(result.chains) : "those " + kinds(result.chains), errors));
  }
  if (result.stopped == StopReason::timeout) tips.emplace_back("To get further, raise --timeout.");
  if (result.stopped == StopReason::memory) tips.emplace_back("To get further, raise --memory-limit.");
  if (result.status != Status::none || result.with_deadline) return tips;
  if (result.episodes_needed) {
    tips.emplace_back(
        "Fewer formulas give narrower intervals: name the labels that you care about with --props.");
    tips.emplace_back("To take the shares as they are, luck included, use --confidence 0.");
  } else if (result.equal_pairs.empty()) {
    tips.emplace_back("To search further, raise --max-size or --max-depth, or add labels with --label.");
  } else {
    tips.push_back("To tell such " + kinds(result.chains) +
                   " apart, add labels with --label, or try a larger --max-depth.");
  }
  return tips;
}

}  // namespace probspec::report
