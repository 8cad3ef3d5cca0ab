#include "probspec/learn.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "api/choice.hpp"
#include "api/propositions.hpp"
#include "learn/enumerate/sketch.hpp"
#include "learn/search.hpp"
#include "learn/tree_count.hpp"
#include "report/english.hpp"

namespace probspec {

namespace {

constexpr double kDeltaWithIntervals = 0.01;

void require_sample(const std::vector<Chain>& pos, const std::vector<Chain>& neg,
                    const LearnOptions& options) {
  if (pos.empty() || neg.empty()) {
    throw InputError(fmt::format("there is no {} chain; give at least one of each class",
                                 pos.empty() ? "positive" : "negative"));
  }
  if (static_cast<std::size_t>(options.max_errors) >= std::min(pos.size(), neg.size())) {
    throw InputError(
        fmt::format("--max-errors must be less than the size of either class, and there are {} positive and "
                    "{} negative chains",
                    pos.size(), neg.size()));
  }
  if (options.executor && !options.executor->run)
    throw InputError("the executor has no function to run shares");
}

void make_names_unique(std::vector<Chain>& chains) {
  std::map<std::string, int> uses;
  for (const Chain& chain : chains) uses.emplace(chain.name(), 0);
  for (Chain& chain : chains) {
    int& used = uses[chain.name()];
    if (used++ == 0) continue;
    while (uses.contains(fmt::format("{} #{}", chain.name(), used))) ++used;
    chain = chain.renamed(fmt::format("{} #{}", chain.name(), used));
  }
}

void fill_in_propositions(api::Propositions& propositions, learning::Problem& problem, support::Job& job) {
  LearnOptions& options = problem.options;
  problem.propositions = api::choose_propositions(propositions, options.props, options.levels, job);
  problem.free_propositions = problem.propositions.size();
  options.props.clear();
  for (const logic::Proposition& one : problem.propositions) {
    if (options.props.empty() || options.props.back() != one.source) options.props.push_back(one.source);
  }
  if (problem.sketch) {
    propositions.bind_bare_names(*problem.sketch);
    propositions.add(*problem.sketch);
    for (const logic::Formula* named : logic::propositions(*problem.sketch)) {
      if (std::ranges::none_of(problem.propositions,
                               [&](const auto& one) { return one.holds.name == named->name; }))
        problem.propositions.push_back({named->name, *named, logic::unary(logic::Op::negation, *named)});
    }
  }
  api::require_propositions(propositions, job);
  problem.counted_propositions = problem.propositions.size();
  std::vector<const logic::Formula*> all;
  for (const logic::Proposition& one : problem.propositions) all.push_back(&one.holds);
  for (std::size_t chain = 0; chain < problem.chains.size(); ++chain)
    problem.truth.push_back(propositions.labelling(chain).only_for(all).states);
  problem.resolve = [&propositions,
                     chains = problem.chains.size()](const std::vector<const logic::Formula*>& formulas) {
    for (const logic::Formula* formula : formulas) propositions.add_again(*formula);
    std::vector<checking::Labelling> labellings;
    for (std::size_t chain = 0; chain < chains; ++chain)
      labellings.push_back(propositions.labelling(chain).only_for(formulas));
    return labellings;
  };
}

void use_defaults_of_logs(learning::Problem& problem) {
  LearnOptions& options = problem.options;
  const LearnOptions usual;
  if (problem.has_intervals() && !options.given.delta && options.delta == usual.delta)
    options.delta = kDeltaWithIntervals;
  if (problem.logs == 0 || options.given.max_size || options.max_size != usual.max_size) return;
  options.max_size =
      std::max(learning::largest_size_within(learning::kMostTreesOnLogs, problem.counted_propositions,
                                             options.deadlines, usual.max_size),
               problem.sketch ? logic::size(*problem.sketch) : 1);
}

/// The chains of one call, whose classes the replies to questions can change.
struct DealtChains {
  std::vector<Chain> chains;  // As in Problem.
  std::size_t positives;
  std::size_t labelled;
  std::vector<bool> skipped;  // By unlabelled chain.

  void label(std::size_t unlabelled, bool positive) {
    const auto at = [&](std::size_t index) { return chains.begin() + static_cast<std::ptrdiff_t>(index); };
    std::rotate(at(positive ? positives : labelled), at(labelled + unlabelled),
                at(labelled + unlabelled + 1));
    skipped.erase(skipped.begin() + static_cast<std::ptrdiff_t>(unlabelled));
    positives += positive ? 1 : 0;
    ++labelled;
  }
};

Result learn_once(const DealtChains& dealt, const LearnOptions& options, support::Job& job) {
  const std::span<const Chain> labelled = std::span(dealt.chains).first(dealt.labelled);
  Result result{.chains{labelled.begin(), labelled.end()}, .positives = dealt.positives};
  for (const Chain& chain : std::span(dealt.chains).subspan(dealt.labelled))
    result.unlabelled.push_back({chain});
  learning::Problem problem{
      .options = options,
      .chains = dealt.chains,
      .positives = dealt.positives,
      .labelled = dealt.labelled,
      .logs = static_cast<std::size_t>(std::ranges::count_if(labelled, &Chain::is_log))};
  if (problem.logs > 0) result.confidence = options.confidence;
  if (!options.sketch.empty()) problem.sketch = learning::read_sketch(options);
  api::Propositions propositions(dealt.chains, {}, job, dealt.labelled);
  result.stopped = support::until_stopped([&] { fill_in_propositions(propositions, problem, job); });
  if (!result.stopped) {
    use_defaults_of_logs(problem);
    result.definitions = propositions.definitions();
    learning::run(problem, dealt.skipped, result, job);
  }
  result.options = std::move(problem.options);
  return result;
}

}  // namespace

Result learn(const std::vector<Chain>& pos, const std::vector<Chain>& neg, const LearnOptions& options,
             Context& context) {
  validate(options);
  require_sample(pos, neg, options);
  support::Job& job = context.job();
  DealtChains dealt{pos, pos.size(), pos.size() + neg.size(), std::vector<bool>(options.unlabelled.size())};
  dealt.chains.insert(dealt.chains.end(), neg.begin(), neg.end());
  dealt.chains.insert(dealt.chains.end(), options.unlabelled.begin(), options.unlabelled.end());
  make_names_unique(dealt.chains);

  Result result = learn_once(dealt, options, job);
  while (options.ask && result.ask_next && !result.stopped) {
    Reply reply = Reply::quit;
    result.stopped = support::until_stopped([&] {
      reply = options.ask({result.unlabelled[*result.ask_next].chain, result.rivals});
    });
    if (reply == Reply::quit) break;
    if (reply == Reply::skip) {
      dealt.skipped[*result.ask_next] = true;
    } else {
      dealt.label(*result.ask_next, reply == Reply::good);
    }
    result = learn_once(dealt, options, job);
  }
  result.status = result.stopped ? Status::stopped : result.answers.empty() ? Status::none : Status::found;
  result.options.unlabelled.clear();
  result.options.ask = nullptr;
  result.options.executor.reset();
  result.warnings = job.warnings();
  result.stats.seconds = job.seconds();
  report::add_english(result);
  return result;
}

}  // namespace probspec
