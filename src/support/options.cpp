// The table of options. A new option needs a row here, its field in cli/arguments.cpp, and a keyword in
// Python; tests hold the three together.
#include "probspec/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "probspec/error.hpp"
#include "support/memory.hpp"

namespace probspec {

namespace {

namespace option_rows {

using enum Option::Kind;

constexpr unsigned kAnyCommand =
    Option::learn | Option::describe | Option::check | Option::info | Option::convert;
constexpr unsigned kAll = kAnyCommand | Option::python;
constexpr unsigned kLearn = Option::learn | Option::python;
constexpr unsigned kSearch = kLearn | Option::describe;
constexpr unsigned kSolve = kSearch | Option::check;

constexpr Option::Range kBelowOne{.high = 1, .excludes_high = true};

// clang-format off
constexpr Option kRows[] = {
  // name, kind, placeholder, default, commands, heading, help, range, default in describe
  {"pos", paths, "PATH", "", kLearn, "Sample", "The good chains: files or folders"},
  {"neg", paths, "PATH", "", kLearn, "Sample", "The bad chains"},
  {"pos-const", definitions, "N=5,p=0.3", "", kLearn, "Sample", "As --const, for the good chains"},
  {"neg-const", definitions, "N=5,p=0.3", "", kLearn, "Sample", "As --const, for the bad chains"},
  {"pos-where", text, "EXPR", "", kLearn, "Sample", "The good episodes of a log"},
  {"neg-where", text, "EXPR", "the rest", kLearn, "Sample", "The bad episodes"},

  {"file", path, "PROPS", "", Option::check, "Properties", "Read the properties from this file"},
  {"skip-unsupported", flag, "", "", Option::check, "Properties", "Pass over those of it that cannot be checked"},

  {"max-size", integer, "K", "10", kSearch, "Search", "Most literals and operators", {1, 1000}, "7"},
  {"max-depth", integer, "D", "2", kSearch, "Search", "Deepest nesting of X, F, G and U", {0, 1000}},
  {"delta", number, "GAP", "0.05", kSearch, "Search", "The margin must be above this", kBelowOne},
  {"props", names, "a,b", "all labels", kSearch, "Search", "Labels and variables to use"},
  {"levels", integer, "N", "7", kSearch, "Search", "Comparisons for each numeric variable", {1, 1000}},
  {"operators", names, "LIST", "all", kSearch, "Search", "Some of X,F,G,U,and,or", {}, "all but X"},
  {"deadlines", integer, "H", "0", kSearch, "Search", "Also try F<=k, G<=k and U<=k up to this k", {0, 1e6}},
  {"sketch", text, "FORMULA", "", kSearch, "Search", "One atom of this form: ? any formula, ?l a literal"},
  {"max-errors", integer, "N", "0", kLearn, "Search", "Chains that may be misjudged"},
  {"greater-only", flag, "", "", kLearn, "Search", "No P<r atoms"},
  {"min-prob", number, "Q", "0", kSearch, "Search", "Least probability on the good chains", {0, 1}},
  {"combine", choice, "exact|cover|none", "exact", kLearn, "Search", "How atoms are joined"},
  {"cover-limit", integer, "L", "10", kLearn, "Search", "Candidates that the cover heuristic keeps", {1}},
  {"frontier", flag, "", "", kLearn, "Search", "Go on, and list the atoms that widen the margin"},

  {"exact", flag, "", "", kSolve, "Trust", "Give the probabilities in rational arithmetic"},
  {"confidence", number, "C", "0.95", kSolve, "Trust", "Of the intervals on logs; 0 for none", kBelowOne},
  {"shuffles", integer, "N", "by effort", kLearn, "Trust", "Other splits to try, to measure luck"},
  {"alternatives", integer, "N", "0", kLearn, "Trust", "Further answers, over other labels", {0, 1000}},
  {"unlabelled", paths, "PATH", "", kLearn, "Trust", "Chains of unknown class, to predict"},
  {"ask", flag, "", "", kLearn, "Trust", "Ask for the classes that would tell most"},
  {"replies", path, "FILE", "", Option::learn, "Trust", "Record the replies here, and resume from it"},

  {"const", definitions, "N=5,p=0.3", "", kAll, "Models", "Open constants; N=2:4 gives a chain for each value"},
  {"label", definitions, "NAME=EXPR", "", kAll, "Models", "A further label, such as 'done=s=7'; repeatable"},
  {"env", path, "MDP", "", kAll, "Models", "Take each path as a policy for this MDP"},
  {"default-action", choice, "first|uniform", "", kAll, "Models", "For the states that a policy leaves out"},
  {"initial", text, "NAME", "the first row", kAll, "Models", "Where a CSV matrix starts"},
  {"normalize", flag, "", "", kAll, "Models", "Rescale each row to sum to 1"},

  {"episode", text, "COLUMN", "by its name", kAll, "Logs", "The column of the episode"},
  {"event", names, "COLUMN", "by its name", kAll, "Logs", "The columns of the labels"},
  {"order", text, "COLUMN", "by its name", kAll, "Logs", "The column that orders steps"},
  {"where", text, "EXPR", "all", kAll, "Logs", "The episodes to take, such as 'age>=70'"},
  {"by", text, "COLUMN", "", kAll, "Logs", "One log for each value of this column"},

  {"json", flag, "", "", kAnyCommand, "Output", "Print one JSON object"},
  {"verbose", flag, "", "", kAnyCommand, "Output", "Add counts and times, or error bounds"},
  {"explain", flag, "", "", kSolve, "Output", "Show example runs"},
  {"report", path, "FILE.html", "", kSearch, "Output", "Write a page that explains the result"},
  {"export", path, "FILE.props", "", kSearch, "Output", "Write the answers for PRISM and Storm"},
  {"doubles", flag, "", "", Option::convert | Option::python, "Output", "Write doubles, not fractions, as PRISM needs"},

  {"threads", integer, "N", "every core", kAll, "Limits", "Threads to use", {1}},
  {"timeout", number, "SECONDS", "none", kAll, "Limits", "Stop after this time", {.excludes_low = true}},
  {"memory-limit", text, "4G", "80% of all", kAll, "Limits", "Stop at this much memory"},
};
// clang-format on

}  // namespace option_rows

std::string range_in_words(const Option::Range& range) {
  const bool bounded = std::isfinite(range.high);
  if (bounded && !range.excludes_low && !range.excludes_high)
    return fmt::format("from {} to {}", range.low, range.high);
  const std::string low =
      range.excludes_low ? fmt::format("above {}", range.low) : fmt::format("{} or more", range.low);
  return bounded ? fmt::format("{}, and {} {}", low, range.excludes_high ? "below" : "at most", range.high)
                 : low;
}

}  // namespace

std::span<const Option> option_table() {
  return option_rows::kRows;
}

const Option* find_option(std::string_view name) {
  const auto table = option_table();
  const auto found = std::ranges::find(table, name, &Option::name);
  return found == table.end() ? nullptr : &*found;
}

std::size_t default_memory_limit() {
  return support::usable_memory() / 5 * 4;
}

void check_range(std::string_view name, double value) {
  constexpr double kSameNumber = 1e-9;  // Probabilities this close count as equal.
  const Option* option = find_option(name);
  if (option == nullptr) throw InternalError(fmt::format("there is no option {}", name));
  const Option::Range& range = option->range;
  if ((range.excludes_low ? value > range.low : value >= range.low) &&
      (range.excludes_high ? value < range.high - kSameNumber : value <= range.high))
    return;
  throw InputError(fmt::format("--{} must be {}", name, range_in_words(range)));
}

}  // namespace probspec
