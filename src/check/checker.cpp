#include "check/checker.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "check/bounded/window.hpp"
#include "check/monitor/minimiser.hpp"
#include "check/solve/components.hpp"
#include "model/exact.hpp"

namespace probspec::checking {

using logic::Op;

namespace {

model::PropositionId index_of(const std::string& name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw InternalError("the proposition " + name + " was not resolved");
  return static_cast<model::PropositionId>(found - names.begin());
}

/// The formula below its leading negations, and whether their number is odd.
std::pair<const logic::Formula*, bool> without_negations(const logic::Formula& formula) {
  std::pair<const logic::Formula*, bool> result{&formula, false};
  while (result.first->op == Op::negation) result = {&result.first->operands.front(), !result.second};
  return result;
}

/// A construction, with its verdicts swapped if `negated`.
struct SignedConstruction {
  Construction& construction;
  bool negated;

  MonitorState start(Node node) const { return signed_state(construction.start(node)); }
  MonitorState step(MonitorState open, Move move) const {
    return signed_state(construction.step(open, move));
  }
  MonitorState signed_state(MonitorState state) const {
    return negated && !is_open(state) ? opposite(state) : state;
  }
};

std::vector<MonitorWords> operand_monitors(const logic::Formula& formula, const Shape& shape,
                                           const model::Alphabet& alphabet,
                                           const std::vector<std::string>& names, const support::Job& job) {
  std::vector<MonitorWords> operands;
  for (const logic::Formula& operand : formula.operands)
    operands.push_back(monitor_of(operand, shape, alphabet, names, job));
  return operands;
}

void begin_operator(const logic::Formula& formula, const std::vector<MonitorWords>& operands,
                    Construction& construction) {
  assert(formula.name.empty() && "the constants of a step bound were left open");
  construction.begin(formula.op, operands.front(), operands.back(), formula.bound);
  if (std::any_of(formula.operands.begin(), formula.operands.end(), logic::has_bound))
    construction.compare_copies();
}

}  // namespace

Labelling Labelling::only_for(const std::vector<const logic::Formula*>& formulas) const {
  Labelling part;
  for (const logic::Formula* formula : formulas) {
    for (const logic::Formula* used : logic::propositions(*formula)) {
      if (std::find(part.names.begin(), part.names.end(), used->name) != part.names.end()) continue;
      part.names.push_back(used->name);
      part.states.push_back(states[index_of(used->name, names)]);
    }
  }
  return part;
}

MonitorWords monitor_of(const logic::Formula& formula, const Shape& shape, const model::Alphabet& alphabet,
                        const std::vector<std::string>& names, const support::Job& job) {
  job.poll();
  if (formula.op == Op::truth || formula.op == Op::falsity)
    return constant_monitor(shape, formula.op == Op::truth);
  if (formula.operands.empty()) {
    const model::PropositionId proposition = index_of(formula.name, names);
    return literal_monitor(shape, [&](model::Letter letter) { return alphabet.holds(letter, proposition); });
  }
  const std::vector<MonitorWords> operands = operand_monitors(formula, shape, alphabet, names, job);
  if (formula.op == Op::negation) return negated(operands.front());
  Construction construction(shape, job);
  begin_operator(formula, operands, construction);
  Minimiser minimiser(job);
  const auto words = minimiser.finish(construction, shape.nodes()).words();
  return {words.begin(), words.end()};
}

Checker::Checker(const model::Chain& chain, const Labelling& labelling, support::Job& job)
    : chain_(chain), names_(labelling.names), job_(job) {
  std::vector<model::LetterChain> alone;
  alone.push_back(
      model::with_letters(chain, alphabet_.spell(chain.graph.states(), labelling.states, job), job));
  shaped_ = find_shape(std::move(alone), job);
}

const Product& Checker::explore(const logic::Formula& formula, ProductExplorer& explorer) const {
  if (logic::has_bound(formula)) return explore_bounded(formula, explorer);
  const MonitorWords words = monitor_of(formula, shaped_.shape, alphabet_, names_, job_);
  const Monitor monitor(words);
  return explorer.explore(shaped_.chains.front(), monitor);
}

// Counters make a monitor large, and the chain may visit little of it, so the outermost operator is built on
// demand.
const Product& Checker::explore_bounded(const logic::Formula& formula, ProductExplorer& explorer) const {
  const auto [outermost, negated] = without_negations(formula);
  try {
    const std::vector<MonitorWords> operands =
        operand_monitors(*outermost, shaped_.shape, alphabet_, names_, job_);
    Construction construction(shaped_.shape, job_);
    begin_operator(*outermost, operands, construction);
    SignedConstruction automaton{construction, negated};
    return explorer.explore(shaped_.chains.front(), automaton);
  } catch (const Stopped& stopped) {
    if (stopped.reason() != StopReason::interrupt) {
      job_.warn(
          "the step bounds in " + logic::to_string(formula) +
              " need more states than could be built within the limits. A bound multiplies the states by its "
              "length, and inside another temporal operator one that starts at step k can multiply them by "
              "2^k. Try smaller bounds, or bounds of the form <=k",
          "step bounds");
    }
    throw;
  }
}

std::optional<Window> Checker::as_window(const logic::Formula& formula) const {
  const auto [outermost, negated] = without_negations(formula);
  if (!outermost->bound || !outermost->bound->last || logic::depth(*outermost) > 1) return {};
  assert(outermost->name.empty() && "the constants of a step bound were left open");
  const std::vector<MonitorWords> operands =
      operand_monitors(*outermost, shaped_.shape, alphabet_, names_, job_);
  const bool always = outermost->op == Op::always;
  return Window{
      .guard = outermost->op == Op::until ? operands.front() : constant_monitor(shaped_.shape, true),
      .goal = always ? checking::negated(operands.back()) : operands.back(),
      .first = outermost->bound->first,
      .last = *outermost->bound->last,
      .negated = negated != always};
}

Estimate Checker::probability(const logic::Formula& formula) const {
  if (const auto window = as_window(formula))
    return window_probability(*window, shaped_.shape, shaped_.chains.front(), job_);
  ProductExplorer explorer(job_);
  return Solver(job_).solve(explore(formula, explorer), shaped_.chains.front().probability);
}

std::string Checker::exact_probability(const logic::Formula& formula) const {
  const std::vector<support::Rational> values = model::exact_values(chain_.table, job_);
  const auto weight = [&](model::Edge edge) -> const support::Rational& {
    const model::Edge edges = chain_.graph.edges();
    return values[edge < edges ? chain_.probability_id[edge] : chain_.initial[edge - edges].probability];
  };
  if (const auto window = as_window(formula))
    return exact_window_probability(*window, shaped_.shape, shaped_.chains.front(), weight, job_).get_str();
  ProductExplorer explorer(job_);
  const Product& product = explore(formula, explorer);
  constexpr std::size_t kBytesOfZeros = 160;  // GMP allocates even for those.
  job_.claim(kBytesOfZeros * product.graph.states());
  return ComponentSolver<support::Rational, true, decltype(weight)>(product, weight, job_)
      .outcome()
      .yes.get_str();
}

}  // namespace probspec::checking
