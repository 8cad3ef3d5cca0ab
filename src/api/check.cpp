#include "probspec/check.hpp"

#include <algorithm>
#include <atomic>

#include "api/propositions.hpp"
#include "check/verdict.hpp"
#include "logic/parser.hpp"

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

/// One property on all chains. Different chains may be run at once.
class Task {
 public:
  Task(const Property& property, std::size_t chains, bool exact)
      : specification_(located(property, [&] { return logic::parse_property(property.text); })),
        comparisons_(logic::atoms(specification_)),
        result_{property},
        holding_(chains) {
    for (const logic::Comparison* comparison : comparisons_) {
      Atom& atom = result_.atoms.emplace_back(checking::blank_atom(*comparison, chains, exact));
      if (atom.relation == Relation::query) continue;
      thresholds_.push_back(support::parse_rational(comparison->threshold).value());
      atom.threshold = static_cast<double>(support::to_long_double(thresholds_.back()));
    }
  }

  void name_propositions(api::Propositions& propositions) const {
    for (const logic::Comparison* comparison : comparisons_)
      located(result_.property, [&] { propositions.add(comparison->formula); });
  }

  void run(const checking::Checker& checker, std::size_t chain) {
    for (std::size_t at = 0; at < comparisons_.size(); ++at) {
      const logic::Formula& formula = comparisons_[at]->formula;
      Atom& atom = result_.atoms[at];
      checking::measure(checker, formula, chain, atom);
      if (atom.relation == Relation::query) continue;
      const int order =
          checking::compare(atom, chain, thresholds_[at], [&] { return checker.exact_probability(formula); });
      holding_[chain].push_back(satisfies(order, atom.relation));
    }
    ++chains_done_;
  }

  bool is_done() const { return chains_done_ == holding_.size(); }

  PropertyResult take() {
    if (result_.is_query()) return std::move(result_);
    for (const std::vector<bool>& atoms : holding_) {
      for (std::size_t at = 0; at < atoms.size(); ++at) result_.atoms[at].holds.push_back(atoms[at]);
      result_.verdicts.push_back(checking::holds(specification_, atoms));
    }
    return std::move(result_);
  }

 private:
  logic::Specification specification_;
  std::vector<const logic::Comparison*> comparisons_;
  std::vector<support::Rational> thresholds_;
  PropertyResult result_;
  std::vector<std::vector<bool>> holding_;  // By chain and atom.
  std::atomic<std::size_t> chains_done_ = 0;
};

PropertyResult check_one(std::string_view text, const Chain& chain, bool wants_query, Context& context) {
  const logic::Specification parsed = logic::parse_property(text);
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

bool CheckResult::all_hold() const {
  return std::all_of(results.begin(), results.end(), [](const PropertyResult& result) {
    return std::find(result.verdicts.begin(), result.verdicts.end(), false) == result.verdicts.end();
  });
}

CheckResult check(const PropertyList& properties, const std::vector<Chain>& chains,
                  const CheckOptions& options, Context& context) {
  if (chains.empty()) throw InputError("there is no chain to check");
  support::Job& job = context.job();
  CheckResult result{chains, properties.labels};
  std::deque<Task> tasks;
  for (const Property& property : properties.properties)
    tasks.emplace_back(property, chains.size(), options.exact);
  result.stopped = support::until_stopped([&] {
    job.begin_phase("checking", chains.size() * tasks.size());
    api::Propositions propositions(chains, properties.labels, job);
    for (const Task& task : tasks) task.name_propositions(propositions);
    job.for_each(chains.size(), [&](std::size_t chain, unsigned) {
      const checking::Checker checker(chains[chain].data(), propositions.labelling(chain), job);
      job.for_each(tasks.size(), [&](std::size_t task, unsigned) {
        tasks[task].run(checker, chain);
        job.advance();
      });
    });
  });
  for (Task& task : tasks) {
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
