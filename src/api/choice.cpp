#include "api/choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "api/flags.hpp"
#include "api/levels.hpp"
#include "formats/logs/column_names.hpp"

namespace probspec::api {

namespace {

/// What a flag of one log is in the other chains. It is a number if it is one in any of them.
enum class FlagElsewhere { nothing, two_valued_variable, number };

FlagElsewhere flag_elsewhere(std::span<const Chain> chains, const std::string& name, support::Job& job) {
  FlagElsewhere found = FlagElsewhere::nothing;
  if (!is_flag(chains, name)) return found;
  for (const Chain& chain : chains) {
    if (!chain.is_log()) {
      if (chain.data().find_label(name) == nullptr &&
          std::ranges::count(numeric_variables(chain, job), name) > 0)
        return FlagElsewhere::number;
    } else if (const model::LogVariable* variable = variable_in_place_of_flag(chain.log_data(), name)) {
      if (!is_two_valued(*variable)) return FlagElsewhere::number;
      found = FlagElsewhere::two_valued_variable;
    }
  }
  return found;
}

/// Warns of labels that differ in case alone, unless one file shows such a pair: the reader has warned of
/// that.
void warn_of_twins(std::span<const Chain> chains, const std::vector<std::string>& labels, support::Job& job) {
  const auto shows_twins = [](const Chain& chain) {
    return chain.is_log() && formats::alike_names(chain.log_data().labels);
  };
  const auto twins = chains.front().is_log() ? formats::alike_names(labels) : std::nullopt;
  if (twins && std::ranges::none_of(chains, shows_twins)) job.warn(*twins + " count as two labels");
}

/// A flag counts once in all its spellings, and not at all if it is a variable anywhere.
std::vector<std::string> default_labels(const Propositions& table, support::Job& job) {
  std::vector<std::string> labels;
  std::set<std::string> flags;
  for (std::string& label : table.sample_labels()) {
    job.poll();
    const FlagElsewhere elsewhere = flag_elsewhere(table.chains(), label, job);
    if (elsewhere == FlagElsewhere::number) {
      job.warn(
          fmt::format("{0} is 0 or 1 in some logs and a number elsewhere, so it is no label; to compare it, "
                      "give --props {0}",
                      label));
    }
    if (elsewhere != FlagElsewhere::nothing) continue;
    if (!is_flag(table.chains(), label) || flags.insert(formats::column_key(label)).second)
      labels.push_back(std::move(label));
  }
  warn_of_twins(table.chains(), labels, job);
  return labels;
}

bool is_label_anywhere(const Propositions& table, const std::string& name) {
  for (std::size_t chain = 0; chain < table.chains().size(); ++chain) {
    if (table.has_label(chain, name)) return true;
  }
  return false;
}

/// One numeric variable in all chains.
struct Quantity {
  std::string spelling;
  std::vector<std::optional<NumericValues>> by_chain;  ///< Unset where a chain lacks it.
  bool has_gaps = false;                               ///< Whether any state or step has no value.
};

/// Unset if no chain has such a variable. Warns of those that lack it.
std::optional<Quantity> find_quantity(std::span<const Chain> chains, const std::string& name,
                                      support::Job& job) {
  Quantity quantity;
  for (const Chain& chain : chains) quantity.by_chain.push_back(numeric_values(chain, name, job));
  if (std::ranges::none_of(quantity.by_chain, [](const auto& own) { return own.has_value(); }))
    return std::nullopt;
  std::vector<std::size_t> lacking;
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    std::optional<NumericValues>& own = quantity.by_chain[chain];
    if (!own) own = flag_as_numbers(chains[chain], name, job);
    if (!own && !has_conditions_as_labels(chains[chain])) lacking.push_back(chain);
    if (!own) continue;
    if (quantity.spelling.empty()) quantity.spelling = own->spelling;
    if (std::ranges::any_of(own->values, [](double value) { return std::isnan(value); }))
      quantity.has_gaps = true;
  }
  if (!lacking.empty()) {
    quantity.has_gaps = true;
    job.warn(fmt::format("{0} no number {1}; every {1}>=c is taken as false there",
                         chains_have(chains, lacking), quantity.spelling));
  }
  return quantity;
}

/// The finite values that occur in the first so many chains, rising.
std::vector<double> distinct_values(const Quantity& quantity, std::size_t chains, const support::Job& job) {
  std::vector<double> seen;
  for (const std::optional<NumericValues>& own : std::span(quantity.by_chain).first(chains)) {
    job.poll();
    if (!own) continue;
    for (const double value : own->values) {
      if (!std::isfinite(value) || (!seen.empty() && seen.back() == value)) continue;
      job.grow(seen);
      seen.push_back(value);
    }
  }
  std::ranges::sort(seen);
  seen.erase(std::unique(seen.begin(), seen.end()), seen.end());
  return seen;
}

/// An answer is verified from its text, so a name that formulas keep for themselves, such as X, cannot be in
/// one.
void require_readable(const logic::Formula& comparison, const std::string& prop) {
  try {
    logic::parse_formula(comparison.name);
  } catch (const InputError&) {
    throw InputError(
        fmt::format("no formula can name the variable {}; rename it, or compare it in a --label", prop));
  }
}

void add_comparisons(Propositions& table, const std::string& prop, const Quantity& quantity, int levels,
                     std::vector<logic::Proposition>& chosen, support::Job& job) {
  const std::vector<double> values = distinct_values(quantity, table.sample().size(), job);
  if (values.size() < 2) job.warn(quantity.spelling + " never changes its value, so it is left out");
  for (const double level : choose_levels(values, levels)) {
    const auto comparison = [&](const char* sign) {
      return logic::Formula{logic::Op::condition, fmt::format("{}{}{}", quantity.spelling, sign, level)};
    };
    const logic::Formula holds = comparison(">=");
    if (table.contains(holds.name)) continue;
    require_readable(holds, prop);
    std::vector<std::optional<support::Bitset>> truth;
    for (const std::optional<NumericValues>& own : quantity.by_chain)
      truth.push_back(own ? std::optional(at_least(own->values, level, job)) : std::nullopt);
    table.add_comparison(holds.name, std::move(truth));
    // Where a value is missing, x<c is false as well, and so is not the negation.
    chosen.push_back(
        {prop, holds, quantity.has_gaps ? logic::unary(logic::Op::negation, holds) : comparison("<")});
  }
}

}  // namespace

std::vector<logic::Proposition> choose_propositions(Propositions& table,
                                                    const std::vector<std::string>& props, int levels,
                                                    support::Job& job) {
  assert(table.names().empty());
  std::vector<logic::Proposition> chosen;
  const auto choose_literal = [&](const std::string& name) {
    chosen.push_back({name, logic::literal(name), logic::literal(name, true)});
  };
  if (props.empty()) {
    for (const std::string& label : default_labels(table, job)) {
      table.add_label(label);
      choose_literal(label);
    }
    return chosen;
  }
  const std::vector<std::string> numeric = numeric_variables(table.sample(), job);
  for (const std::string& prop : props) {
    if (table.contains(prop)) continue;
    const FlagElsewhere elsewhere = flag_elsewhere(table.chains(), prop, job);
    if (elsewhere == FlagElsewhere::number || !is_label_anywhere(table, prop)) {
      if (const std::optional<Quantity> quantity = find_quantity(table.chains(), prop, job)) {
        add_comparisons(table, prop, *quantity, levels, chosen, job);
        continue;
      }
    }
    table.add_name(prop);
    choose_literal(prop);
    if (elsewhere == FlagElsewhere::nothing && std::ranges::count(numeric, prop) > 0) {
      job.warn(
          fmt::format("{0} is both a label and a number; the label is taken. For the number, write `{0}` "
                      "with its backticks in --props",
                      prop));
    }
  }
  assert(chosen.size() == table.names().size());
  return chosen;
}

void require_propositions(Propositions& table, support::Job& job) {
  if (!table.names().empty()) return;
  std::vector<std::string> variables = numeric_variables(table.sample(), job);
  for (std::size_t chain = 0; chain < table.sample().size(); ++chain) {
    for (const std::string& name : table.conditions(chain)) {
      if (std::ranges::count(variables, name) == 0) variables.push_back(name);
    }
  }
  const bool logs = table.chains().front().is_log();
  std::string cause =
      table.sample_labels().empty()
          ? fmt::format("the {} have no labels to build formulas from", logs ? "logs" : "chains")
          : "--props gives nothing to build formulas from";
  cause += logs ? "; name the column of events with --event, or define labels with --label"
                : "; define some with --label";
  if (!variables.empty()) cause += fmt::format(", or give --props some of: {}", fmt::join(variables, ", "));
  throw InputError(cause);
}

}  // namespace probspec::api
