#include "check/solve/strategy.hpp"

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <cstdint>

#include "check/solve/krylov.hpp"
#include "check/solve/levels.hpp"

namespace probspec::checking {

namespace {

// The rule of system.hpp counts at least so many for each update of a row.
constexpr double kRoundingsOfUpdate = 13;

/// Solver starts again in wide numbers after an underflow. The residual's proof allows for underflow, so work
/// that only leads up to that proof need not be heard of.
class FloatingFlags {
 public:
  FloatingFlags() { std::fegetexceptflag(&flags_, FE_ALL_EXCEPT); }
  void restore() const { std::fesetexceptflag(&flags_, FE_ALL_EXCEPT); }

 private:
  std::fexcept_t flags_{};
};

}  // namespace

std::optional<Solution<double>> try_krylov(const LinearSystem<double>& system, const support::Job& job) {
  constexpr model::State kLeastStates = 200;
  const model::Graph& graph = system.graph;
  if (graph.states() < kLeastStates) return std::nullopt;
  auto seen = job.filled<std::uint8_t>(graph.states());
  const Levels levels = levels_from_afar(graph, 0, seen, job);

  // Costs in iterations, fitted to grids of two and three dimensions. Elimination pays for each state, and
  // for a dense block as wide as the widest level.
  const double states = graph.states();
  const auto depth = static_cast<double>(levels.count());
  const double of_elimination =
      (325 * states + std::pow(static_cast<double>(levels.widest()), 3) / 2) / (graph.edges() + 2 * states);
  const double expected = 6 * std::sqrt(depth);
  if (expected > of_elimination) return std::nullopt;
  if (!job.fits(Krylov::bytes_for(graph) + kResidualBytesPerState * graph.states())) return std::nullopt;

  const FloatingFlags before;
  Krylov krylov(system, levels, 30 + expected + std::min(of_elimination / 2, 30 * depth), job);
  auto solution = solve_by_residual(system, krylov, {}, job);
  before.restore();
  // A bound that is weaker than the aim, and than the least that elimination would count, is not taken.
  const double worst =
      std::max(kAccuracy / kRounding, system.roundings_of_rows + kRoundingsOfUpdate * states);
  return solution && solution->roundings <= worst ? std::move(solution) : std::nullopt;
}

Solution<double> eliminate_and_prove(const LinearSystem<double>& system, const EliminationPlan& plan,
                                     const support::Job& job) {
  constexpr double kGainWorthProving = 20;
  constexpr double kUpdatesOfLine = 14;  // For each state. On a mere line both bounds grow with its length.
  const double bound = (system.roundings_of_rows + kRoundingsOfUpdate * plan.updates) * kRounding;
  const auto bytes = static_cast<std::size_t>(plan.numbers_held) * (sizeof(double) + sizeof(float)) +
                     2 * kResidualBytesPerState * system.graph.states();
  if (bound < kGainWorthProving * kAccuracy || plan.updates < kUpdatesOfLine * system.graph.states() ||
      !job.fits(bytes))
    return Elimination<double>(system, plan, job).solve();
  const FloatingFlags before;
  Factors factors(plan, job);
  Solution<double> solution = Elimination<double>(system, plan, job, &factors).solve();
  const FloatingFlags after;
  auto proven = solve_by_residual(system, factors, solution.outcomes, job);
  const bool better = proven && proven->roundings < solution.roundings;
  (better ? before : after).restore();
  return better ? *std::move(proven) : std::move(solution);
}

bool is_shallow(const model::Graph& graph, const support::Job& job) {
  auto seen = job.filled<std::uint8_t>(graph.states());
  return static_cast<double>(levels_from(graph, 0, seen, job).count()) < 3 * std::log2(graph.states());
}

}  // namespace probspec::checking
