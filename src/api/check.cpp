#include "probspec/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <utility>

#include "api/condition_syntax.hpp"
#include "api/propositions.hpp"
#include "check/episodes/confidence.hpp"
#include "check/episodes/counting.hpp"
#include "check/solve/system.hpp"
#include "check/verdict.hpp"
#include "formats/logs/condition.hpp"
#include "logic/parser.hpp"
#include "probspec/options.hpp"

namespace probspec {

namespace {

template <class Work>
auto located(const Property& property, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(error.cause(), property.file, property.line, error.column());
  }
}

bool satisfies(int order, Relation relation) {
  switch (relation) {
    case Relation::greater: return order > 0;
    case Relation::less: return order < 0;
    case Relation::greater_equal: return order >= 0;
    default: return order <= 0;
  }
}

logic::OpenProperty parsed_without_models(const Property& property) {
  return located(property, [&] { return logic::parse_open_property(property.text); });
}

void bind_bare_names(logic::Specification& part, api::Propositions& propositions) {
  if (part.is_atom()) propositions.bind_bare_names(part.comparison.formula);
  for (logic::Specification& operand : part.operands) bind_bare_names(operand, propositions);
}

/// One of the chains or logs, ready for any formula. Its members may be called from several threads at once.
class CheckedChain {
 public:
  CheckedChain(const Chain& chain, std::size_t index, checking::Labelling labelling, double confidence,
               support::Job& job)
      : chain_(chain), index_(index), labelling_(std::move(labelling)), confidence_(confidence), job_(job) {
    if (!chain.is_log()) checker_.emplace(chain.data(), labelling_, job);
  }

  std::size_t index() const { return index_; }

  /// Fills in this chain's place in the atom. The function returned gives the probability as a fraction.
  std::function<std::string()> measure(const logic::Formula& formula, Atom& atom) const {
    if (checker_) {
      checking::measure(*checker_, formula, index_, atom);
      const double value = atom.probabilities[index_];
      if (!atom.intervals.empty()) atom.intervals[index_] = {value, value};
      return [&] { return checker_->exact_probability(formula); };
    }
    const std::size_t count =
        checking::satisfying_episodes(chain_.log_data(), labelling_, formula, job_).count();
    const std::size_t episodes = chain_.log_data().episodes();
    const double share = static_cast<double>(count) / static_cast<double>(episodes);
    support::Rational fraction(count, episodes);
    fraction.canonicalize();
    atom.probabilities[index_] = share;
    atom.error_bounds[index_] = cmp(fraction, share) == 0 ? 0 : checking::kRounding * share;
    if (!atom.fractions.empty()) atom.fractions[index_] = fraction.get_str();
    const double level = (1 - confidence_) / 2;
    atom.intervals[index_] = confidence_ == 0
                                 ? std::pair(share, share)
                                 : std::pair(checking::lower_confidence_bound(count, episodes, level),
                                             checking::upper_confidence_bound(count, episodes, level));
    return [fraction] { return fraction.get_str(); };
  }

 private:
  const Chain& chain_;
  std::size_t index_;
  checking::Labelling labelling_;
  double confidence_;
  const support::Job& job_;
  std::optional<checking::Checker> checker_;
};

/// `G amount<100` fails at the first step without an amount, which is seldom what was meant.
void warn_of_empty_cells(const logic::Formula& formula, bool is_invariant, const Chain& log,
                         support::Job& job) {
  using logic::Op;
  // An invariant that begins later may well begin after the empty cells.
  if (formula.op == Op::next || formula.op == Op::eventually) return;
  for (const logic::Formula& operand : formula.operands) {
    const bool is_guard = formula.op == Op::until && &operand == &formula.operands.front();
    warn_of_empty_cells(
        operand, formula.op == Op::always || is_guard || (formula.op == Op::conjunction && is_invariant), log,
        job);
  }
  if (formula.op != Op::condition || !is_invariant) return;
  std::size_t with_values = 0;
  try {
    with_values =
        formats::evaluate_condition(log.log_data(), fmt::format("({0}) | !({0})", formula.name), job).count();
  } catch (const InputError&) {
    return;  // This log lacks a name in it, which has had its own warning.
  }
  if (with_values == log.log_data().steps()) return;
  job.warn(fmt::format("{} must hold at every step on the way, but is false where a cell is empty, as in {}; "
                       "to pass over such steps, negate the opposite comparison, "
                       "as in G !(x>=100) for G x<100",
                       formula.name, log.name()),
           "empty cells in " + formula.name);
}

/// One property on all chains. Different chains may be run at once.
class PropertyTask {
 public:
  PropertyTask(const Property& property, std::size_t chains)
      : open_(parsed_without_models(property)), result_{property}, holding_(chains), uncertain_(chains) {}

  /// Gives the names and constants of the property their meaning in these chains.
  void prepare(const CheckResult& all, bool exact, api::Propositions& propositions, support::Job& job) {
    located(result_.property, [&] { read_for(all.chains, propositions, job); });
    const std::size_t chains = all.chains.size();
    const std::vector<const logic::Comparison*> comparisons = logic::atoms(*result_.parsed);
    for (std::size_t at = 0; at < comparisons.size(); ++at) {
      Atom& atom = result_.atoms.emplace_back(checking::blank_atom(*comparisons[at], chains, exact));
      if (all.confidence) atom.intervals.resize(chains);
      if (atom.relation == Relation::query) continue;
      const support::Rational first = threshold(*logic::atoms(on(0))[at]);
      atom.threshold = static_cast<double>(support::to_long_double(first));
      const auto differs = [&](const logic::Specification& own) {
        return threshold(*logic::atoms(own)[at]) != first;
      };
      if (std::ranges::any_of(by_chain_, differs)) {
        job.warn(
            fmt::format("each chain is judged by its own value of the threshold {}; where one value is "
                        "shown, it is that of {}",
                        comparisons[at]->threshold, all.chains.front().name()));
      }
    }
  }

  void run(const CheckedChain& checked) {
    const std::size_t chain = checked.index();
    const std::vector<const logic::Comparison*> comparisons = logic::atoms(on(chain));
    for (std::size_t at = 0; at < comparisons.size(); ++at) {
      Atom& atom = result_.atoms[at];
      const std::function<std::string()> exact = checked.measure(comparisons[at]->formula, atom);
      if (atom.relation == Relation::query) continue;
      const support::Rational bound = threshold(*comparisons[at]);
      holding_[chain].push_back(satisfies(checking::compare(atom, chain, bound, exact), atom.relation));
      if (atom.intervals.empty()) continue;
      const auto [low, high] = atom.intervals[chain];
      if (low < high && low <= bound && bound <= high) uncertain_[chain] = 1;
    }
    ++chains_done_;
  }

  bool is_done() const { return chains_done_ == holding_.size(); }

  PropertyResult take() {
    if (result_.is_query()) return std::move(result_);
    for (const std::vector<bool>& atoms : holding_) {
      for (std::size_t at = 0; at < atoms.size(); ++at) result_.atoms[at].holds.push_back(atoms[at]);
      result_.verdicts.push_back(checking::holds(*result_.parsed, atoms));
    }
    if (!result_.atoms.front().intervals.empty())
      result_.uncertain.assign(uncertain_.begin(), uncertain_.end());
    return std::move(result_);
  }

 private:
  static support::Rational threshold(const logic::Comparison& comparison) {
    return support::parse_rational(comparison.threshold).value();
  }

  const logic::Specification& on(std::size_t chain) const {
    return by_chain_.empty() ? *result_.parsed : by_chain_[chain];
  }

  /// The result shows the values of constants if all chains agree on them, and else their names.
  void read_for(const std::vector<Chain>& chains, api::Propositions& propositions, support::Job& job) {
    for (std::size_t chain = 0; chain < chains.size() && !open_.constants.empty(); ++chain) {
      job.poll();
      by_chain_.push_back(logic::parse_property(result_.property.text, propositions.constants(chain)));
      bind_bare_names(by_chain_.back(), propositions);
    }
    logic::Specification shown = std::move(open_.specification);
    const auto is_like_first = [&](const logic::Specification& own) {
      return logic::to_string(own) == logic::to_string(by_chain_.front());
    };
    if (!by_chain_.empty() && std::ranges::all_of(by_chain_, is_like_first)) {
      shown = std::move(by_chain_.front());
      by_chain_.clear();
    }
    bind_bare_names(shown, propositions);
    for (const logic::Comparison* comparison : logic::atoms(shown)) {
      propositions.add(comparison->formula);
      for (const Chain& chain : chains) {
        if (chain.is_log()) warn_of_empty_cells(comparison->formula, false, chain, job);
      }
    }
    result_.parsed = std::make_shared<const logic::Specification>(std::move(shown));
  }

  logic::OpenProperty open_;
  std::vector<logic::Specification> by_chain_;  // Empty unless the chains' constants make them differ.
  PropertyResult result_;
  std::vector<std::vector<bool>> holding_;  // By chain and atom.
  std::vector<std::uint8_t> uncertain_;     // By chain.
  std::atomic<std::size_t> chains_done_ = 0;
};

PropertyResult check_one(std::string_view text, const Chain& chain, bool wants_query, Context& context) {
  const logic::Specification parsed = logic::parse_open_property(text).specification;
  if ((parsed.is_atom() && parsed.comparison.relation == Relation::query) != wants_query) {
    throw InputError(
        wants_query
            ? "this has a threshold, so it is true or false; use check(), or ask P=? [ ... ]"
            : "this has no threshold, so its value is a number; use probability(), or ask P>0.9 [ ... ]");
  }
  CheckResult result = check(PropertyList{{{std::string(text)}}}, {chain}, {}, context);
  if (result.stopped) throw Stopped(*result.stopped);
  return std::move(result.results.front());
}

}  // namespace

void validate_properties(const PropertyList& properties) {
  for (const Property& property : properties.properties) {
    const logic::OpenProperty open = parsed_without_models(property);
    for (const logic::Comparison* comparison : logic::atoms(open.specification))
      located(property, [&] { api::check_condition_syntax(comparison->formula, properties.labels); });
  }
}

bool CheckResult::all_hold() const {
  return !stopped && std::all_of(results.begin(), results.end(), [](const PropertyResult& result) {
    return std::find(result.verdicts.begin(), result.verdicts.end(), false) == result.verdicts.end();
  });
}

CheckResult check(const PropertyList& properties, const std::vector<Chain>& chains,
                  const CheckOptions& options, Context& context) {
  if (chains.empty()) throw InputError("there is no chain to check");
  check_range("confidence", options.confidence);
  support::Job& job = context.job();
  CheckResult result{.chains = chains, .labels = properties.labels, .skipped = properties.skipped};
  if (std::ranges::any_of(chains, &Chain::is_log)) result.confidence = options.confidence;
  std::deque<PropertyTask> tasks;
  for (const Property& property : properties.properties) tasks.emplace_back(property, chains.size());
  result.stopped = support::until_stopped([&] {
    job.begin_phase("checking", chains.size() * tasks.size());
    api::Propositions propositions(chains, properties.labels, job);
    for (PropertyTask& task : tasks) task.prepare(result, options.exact, propositions, job);
    job.for_each(chains.size(), [&](std::size_t chain, unsigned) {
      const CheckedChain checked(chains[chain], chain, propositions.labelling(chain), options.confidence,
                                 job);
      job.for_each(tasks.size(), [&](std::size_t task, unsigned) {
        tasks[task].run(checked);
        job.advance();
      });
    });
  });
  for (PropertyTask& task : tasks) {
    if (task.is_done()) result.results.push_back(task.take());
  }
  result.warnings = job.warnings();
  return result;
}

double probability(std::string_view formula, const Chain& chain, Context& context) {
  return check_one(formula, chain, true, context).atoms.front().probabilities.front();
}

bool check(std::string_view specification, const Chain& chain, Context& context) {
  return check_one(specification, chain, false, context).verdicts.front();
}

}  // namespace probspec
