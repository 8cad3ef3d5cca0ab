#include "check/solver.hpp"

#include <cfenv>
#include <limits>

#include "check/solve/components.hpp"
#include "check/solve/wide.hpp"

namespace probspec::checking {

namespace {

constexpr std::size_t kMostSmallStates = 48;
constexpr int kOutOfRange = FE_UNDERFLOW | FE_OVERFLOW;

template <class Number>
Estimate estimate(const Outcome<Number>& outcome, double roundings) {
  if (outcome.yes == 0) return {0, 0};
  if (outcome.no == 0) return {1, 0};
  constexpr double kLeast = std::numeric_limits<double>::min();
  const double value =
      std::clamp(static_cast<double>(outcome.yes / (outcome.no + outcome.yes)), kLeast, 1 - kRounding);
  // For x below 1, exp(x) - 1 is at most x + x².
  const double relative = (roundings + 8) * kRounding;
  return {value, relative < 1 ? value * relative * (1 + relative) + kLeast : 1};
}

// Most products of a search have a handful of states. The entry goes last, so that no substitution back is
// needed.
[[gnu::noinline]] Estimate solve_small(const Product& product, std::span<const double> weights,
                                       std::vector<double>& entries, const support::Job& job) {
  const model::Graph& graph = product.graph;
  const std::size_t states = graph.states() - Product::kEntry;
  entries.assign(states * (states + 2), 0);
  const DenseBlock<double> block(entries.data(), states);
  const std::size_t last = graph.states() - 1;  // Columns run backwards, so yes comes before no.
  for (model::State state = Product::kEntry; state <= last; ++state) {
    double* row = block.row(last - state);
    for (model::Edge edge = graph.begin(state); edge < graph.end(state); ++edge) {
      row[last - graph.target[edge]] += weights[product.chain_edge[edge]];
    }
  }
  block.eliminate(states - 1, job);
  const double* entry = block.row(states - 1);
  return estimate(Outcome<double>{entry[last - Product::kNoState], entry[last - Product::kYesState]},
                  block.roundings(states) + 2.0 * graph.edges() + 4.0 * static_cast<double>(states));
}

template <class Number>
[[gnu::noinline]] Estimate solve_large(const Product& product, std::span<const double> weights,
                                       const support::Job& job) {
  const auto weight = [weights](model::Edge edge) { return Number(weights[edge]); };
  const ComponentSolver<Number, false, decltype(weight)> solver(product, weight, job);
  return estimate(solver.outcome(), solver.roundings());
}

}  // namespace

// The error bounds hold only while nothing underflows; the processor's flag tells, and wide numbers then take
// over.
Estimate Solver::solve(const Product& product, std::span<const double> weights) {
  const auto underflowed = [] { return std::fetestexcept(kOutOfRange) != 0; };
  const auto in_doubles = [&] {
    return product.graph.states() <= kMostSmallStates ? solve_small(product, weights, entries_, job_)
                                                      : solve_large<double>(product, weights, job_);
  };
  if (underflowed()) std::feclearexcept(kOutOfRange);
  const Estimate quick = in_doubles();
  return underflowed() ? solve_large<Wide>(product, weights, job_) : quick;
}

}  // namespace probspec::checking
