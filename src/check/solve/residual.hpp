// Refines a guess at a component's probabilities, and proves the result afterwards from its residual.
//
// The probabilities p of yes solve A p = b, where A has a non-negative inverse since every state can leave.
// Let x be any guess, and r = b - A x. For any v with A v > 0 and any factor f with |r| <= f A v in every
// row, |p - x| = |A⁻¹ r| <= f v. Here v is, roughly, x times the expected number of steps on the runs that
// end in yes, so the bound is relative in every state, however rare yes is there. How x and v were found does
// not matter: only the two inequalities are trusted, and they are evaluated with a bound on each rounding.
//
// A row of the residual is summed as weight times (x[next] - x[state]), with x kept to twice a double's
// precision. Its roundings, those of the weights among them, are then small beside the differences between
// neighbours, and not merely beside x.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "check/solve/system.hpp"

namespace probspec::checking {

/// Solves A z = r approximately. A has each row's total weight on the diagonal, and the edges' weights,
/// negated, off it.
class Corrector {
 public:
  virtual ~Corrector() = default;
  /// Replaces r, by state, with a z whose residual is about `reduction` times r. Returns false once its
  /// budget of work is spent.
  virtual bool solve(std::vector<double>& values, double reduction) = 0;
};

/// The relative error at which refinement stops.
constexpr double kAccuracy = 2e-12;
/// What solve_by_residual allocates for each state.
constexpr std::size_t kResidualBytesPerState = 120;

/// Aims at kAccuracy, and returns the bound that it could prove, which covers the roundings in the system's
/// own weights. Only `yes` has that relative accuracy; `no` is 1 - yes. Gives nothing if the corrector gives
/// up. `guess` may be empty.
std::optional<Solution<double>> solve_by_residual(const LinearSystem<double>& system, Corrector& corrector,
                                                  std::span<const Outcome<double>> guess,
                                                  const support::Job& job);

}  // namespace probspec::checking
