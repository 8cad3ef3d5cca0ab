// Learning from positive examples alone: the frontier of `P>r` atoms against a baseline that has no aim.
#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "api/choice.hpp"
#include "api/propositions.hpp"
#include "learn/enumerate/sketch.hpp"
#include "learn/tree_count.hpp"
#include "model/aimless.hpp"
#include "model/induce.hpp"
#include "model/letter_chain.hpp"
#include "model/log.hpp"
#include "probspec/learn.hpp"
#include "report/english.hpp"

namespace probspec {

namespace {

constexpr int kDescriptionSize = 7;

bool has_next(const logic::Formula& formula) {
  return formula.op == logic::Op::next || std::ranges::any_of(formula.operands, has_next);
}

/// What holds for every description. The defaults that depend on a sketch or the propositions come later.
LearnOptions options_of_description(LearnOptions options) {
  const auto refuse_if = [](bool given, const std::string& option, const std::string& reason) {
    if (given) throw InputError("describe cannot take " + option + ": " + reason);
  };
  refuse_if(options.combine == Combine::cover, "--combine cover", "each of its statements is a single atom");
  refuse_if(options.max_errors != 0, "--max-errors", "each of its statements holds for all that is given");
  refuse_if(options.shuffles.value_or(0) != 0, "--shuffles",
            "there are no two classes to deal the chains into");
  refuse_if(!options.unlabelled.empty(), "--unlabelled", "it learns no rule that tells good from bad");
  refuse_if(options.ask != nullptr, "--ask", "it learns no rule that tells good from bad");
  options.frontier = true;
  options.greater_only = true;
  options.combine = Combine::none;
  options.shuffles = 0;
  return options;
}

/// Adds the sets of propositions that a chain's states or a log's steps show.
void add_shown_sets(const Chain& chain, const checking::Labelling& labelling, model::ShownLabelSets& sets,
                    const support::Job& job) {
  model::Alphabet alphabet;
  const std::vector<model::Letter> letters = alphabet.spell(
      chain.is_log() ? chain.log_data().steps() : chain.data().graph.states(), labelling.states, job);
  std::vector<bool> starts(std::ranges::max(letters) + 1);
  if (chain.is_log()) {
    const model::Log& log = chain.log_data();
    for (model::Episode episode = 0; episode < log.episodes(); ++episode)
      starts[letters[log.episode_start[episode]]] = true;
  } else {
    for (const model::Branch& start : chain.data().initial) starts[letters[start.target]] = true;
  }
  std::vector<bool> seen(starts.size());
  for (std::size_t at = 0; at < letters.size(); ++at) {
    job.poll();
    if (seen[letters[at]]) continue;
    seen[letters[at]] = true;
    std::vector<bool> set;
    for (const support::Bitset* holds : labelling.states) set.push_back(holds != nullptr && (*holds)[at]);
    bool& may_start = sets[set];
    may_start = may_start || starts[letters[at]];
  }
}

Chain aimless_baseline(const std::vector<Chain>& chains, api::Propositions& propositions,
                       const std::vector<logic::Proposition>& chosen, support::Job& job) {
  for (const logic::Proposition& proposition : chosen) propositions.add(proposition.fails);
  model::ShownLabelSets sets;
  for (std::size_t chain = 0; chain < chains.size(); ++chain)
    add_shown_sets(chains[chain], propositions.labelling(chain), sets, job);
  return {std::make_shared<const model::Chain>(model::aimless_chain(propositions.names(), sets, job)),
          "aimless chain"};
}

Chain uniform_baseline(const Mdp& environment, support::Job& job) {
  auto chain = std::make_shared<const model::Chain>(model::induce_uniform(environment.data(), job));
  for (const model::Notice& notice : chain->notices) job.warn(notice.text, notice.once_key);
  return {std::move(chain), "uniform policy"};
}

/// They yield to the sketch: one that validate() has passed is not refused after the chains were read.
void use_defaults_of_description(const std::optional<logic::Formula>& sketch, int usual_size,
                                 LearnOptions& options) {
  const LearnOptions usual;
  if (!options.given.operators && options.operators == usual.operators)
    options.operators.next = sketch && has_next(*sketch);
  if (!options.given.max_size && options.max_size == usual.max_size)
    options.max_size = std::max(usual_size, sketch ? logic::size(*sketch) : 1);
  options.given.operators = true;
  options.given.max_size = true;
}

/// Returns the baseline, and fills in the options that are still open.
Chain prepare_description(const std::vector<Chain>& chains, const std::optional<Mdp>& environment,
                          LearnOptions& options, support::Job& job) {
  std::vector<Chain> sample = chains;
  if (environment) sample.push_back(uniform_baseline(*environment, job));
  api::Propositions propositions(sample, {}, job);
  const std::vector<logic::Proposition> chosen =
      api::choose_propositions(propositions, options.props, options.levels, job);
  std::optional<logic::Formula> sketch;
  if (!options.sketch.empty()) {
    // The baseline has a label for each name in the sketch, which must not become a default proposition.
    if (options.props.empty()) options.props = propositions.names();
    sketch = learning::read_sketch(options);
    propositions.bind_bare_names(*sketch);
    propositions.add(*sketch);
  }
  api::require_propositions(propositions, job);
  const int usual_size = std::ranges::any_of(chains, &Chain::is_log)
                             ? learning::largest_size_within(learning::kMostTreesOnLogs, chosen.size(),
                                                             options.deadlines, kDescriptionSize)
                             : kDescriptionSize;
  use_defaults_of_description(sketch, usual_size, options);
  return environment ? sample.back() : aimless_baseline(chains, propositions, chosen, job);
}

}  // namespace

Result describe(const std::vector<Chain>& chains, const std::optional<Mdp>& environment,
                const LearnOptions& options, Context& context) {
  LearnOptions used = options_of_description(options);
  validate(used);
  if (chains.empty()) throw InputError("there is nothing to describe; give a chain or a log at least");

  const Chain baseline = prepare_description(chains, environment, used, context.job());
  Result result = learn(chains, {baseline}, used, context);
  result.baseline = environment ? Baseline::uniform_policy : Baseline::aimless;
  report::add_english(result);
  return result;
}

}  // namespace probspec
