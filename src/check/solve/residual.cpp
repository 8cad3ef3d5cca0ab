#include "check/solve/residual.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace probspec::checking {

namespace {

/// An unevaluated sum, whose second part is a rounding of the first at most.
struct TwoDoubles {
  double high = 0;
  double low = 0;

  // Knuth's error-free sum.
  void add(double value) {
    const double addend = low + value;
    const double sum = high + addend;
    const double taken = sum - high;
    low = (high - (sum - taken)) + (addend - taken);
    high = sum;
  }
};

/// One row of b - A z.
struct RowBalance {
  double net = 0;
  double gross = 0;  // The sum of the magnitudes of its terms.
  double doubt = 0;  // Bounds the distance of `net` from the exact value under the exact weights.
};

// Comparisons are written so that a NaN fails them.
class ResidualProof {
 public:
  ResidualProof(const LinearSystem<double>& system, Corrector& corrector, const support::Job& job)
      : system_(system),
        states_(system.graph.states()),
        job_(job),
        corrector_(corrector),
        x_(job.filled<TwoDoubles>(states_)),
        v_(job.filled<TwoDoubles>(states_)),
        balance_(job.filled<RowBalance>(states_)),
        total_(job.filled<double>(states_)),
        cover_(job.filled<double>(states_)),
        work_(job.filled<double>(states_)) {
    for (model::State state = 0; state < states_; ++state) {
      total_[state] = system.exits[state].no + system.exits[state].yes;
      for (model::Edge edge = system.graph.begin(state); edge < system.graph.end(state); ++edge)
        total_[state] += system.weight[edge];
    }
  }

  std::optional<Solution<double>> solve(std::span<const Outcome<double>> guess) {
    for (std::size_t state = 0; state < guess.size(); ++state) x_[state].high = guess[state].yes;
    if (guess.empty()) {
      for (model::State state = 0; state < states_; ++state) balance_[state] = {system_.exits[state].yes};
    } else {
      weigh(x_, 1);
    }
    if (!find_magnitudes() || !find_cover()) return std::nullopt;
    const double factor = 0.9 * kAccuracy / spread();
    const bool refined = refine(x_, 1, kLeastReduction, [&](model::State state) {
      return Row{balance_[state].net,
                 std::max(factor * cover_[state] - balance_[state].doubt, balance_[state].doubt)};
    });
    return refined ? conclude() : std::nullopt;
  }

 private:
  struct Row {
    double residual;
    double allowed;
  };

  // What one correction can be trusted to gain.
  static constexpr double kLeastReduction = 1e-10;

  /// Finds the magnitude of each x, which is all that v needs.
  bool find_magnitudes() {
    constexpr double kRoughly = 1e-3;
    return refine(x_, 1, 1e-8, [&](model::State state) {
      return Row{balance_[state].net, kRoughly * total_[state] * x_[state].high};
    });
  }

  /// Finds v, and sets `cover_` to a positive lower bound on A v.
  bool find_cover() {
    // A v should follow the roundings of the residual, which follow `gross`; a share of x keeps it smooth.
    double slopes = 0;
    for (model::State state = 0; state < states_; ++state)
      slopes += balance_[state].gross / (total_[state] * x_[state].high);
    const double share = std::clamp(slopes / states_ / 2, 1e-4, 0.05);
    for (model::State state = 0; state < states_; ++state)
      cover_[state] = balance_[state].gross + share * total_[state] * x_[state].high;
    // The balance of x is set aside, and that of v starts as the balance of 0.
    std::vector<RowBalance> of_x = std::exchange(balance_, job_.filled<RowBalance>(states_));
    const bool found = refine(v_, 0, 1e-3, [&](model::State state) {
      return Row{cover_[state] + balance_[state].net, cover_[state] / 2};
    });
    if (!found) return false;
    for (model::State state = 0; state < states_; ++state) {
      cover_[state] = -balance_[state].net - balance_[state].doubt;
      if (!(cover_[state] > 0)) return false;
    }
    balance_ = std::move(of_x);
    return true;
  }

  /// The greatest v / x.
  double spread() const {
    double most = 0;
    for (model::State state = 0; state < states_; ++state) {
      if (!(x_[state].high > 0 && v_[state].high > 0)) return std::numeric_limits<double>::infinity();
      most = std::max(most, v_[state].high / x_[state].high);
    }
    return most;
  }

  std::optional<Solution<double>> conclude() const {
    double factor = 0;
    for (model::State state = 0; state < states_; ++state)
      factor = std::max(factor, (std::abs(balance_[state].net) + balance_[state].doubt) / cover_[state]);
    // The hundredth covers the roundings of this bound itself, and the low parts of x and v in it.
    const double relative = 1.01 * factor * spread();
    if (!(relative < 0.5)) return std::nullopt;
    // Where |p - x| <= relative * x, |log(p / x)| <= relative / (1 - relative). The six cover the low part of
    // x, which is dropped, the cap below 1, and 1 - yes.
    Solution<double> solution{job_.filled<Outcome<double>>(states_),
                              relative / (1 - relative) / kRounding + 6};
    for (model::State state = 0; state < states_; ++state) {
      const double yes = std::min(x_[state].high, 1 - kRounding);  // Both verdicts can be reached.
      solution.outcomes[state] = {1 - yes, yes};
    }
    return solution;
  }

  /// `top` is the value of the verdict yes: 1 gives the residual, and 0 gives -A z.
  void weigh(const std::vector<TwoDoubles>& z, double top) {
    const model::Graph& graph = system_.graph;
    for (model::State state = 0; state < states_; ++state) {
      const TwoDoubles own = z[state];
      RowBalance row;
      const auto add = [&](double weight, const TwoDoubles& next) {
        const double high = next.high - own.high;
        const double low = next.low - own.low;
        row.net += weight * (high + low);
        row.gross += weight * (std::abs(high) + std::abs(low));
      };
      add(system_.exits[state].no, {0, 0});
      add(system_.exits[state].yes, {top, 0});
      for (model::Edge edge = graph.begin(state); edge < graph.end(state); ++edge)
        add(system_.weight[edge], z[graph.target[edge]]);
      // A term has its weight's roundings, two in the difference and one in the product, and then the sum's.
      // The least normal double exceeds all that underflow can lose in a row.
      const double roundings = system_.roundings_of_weight + 5 + (graph.end(state) - graph.begin(state));
      row.doubt = roundings * kRounding * row.gross + std::numeric_limits<double>::min();
      balance_[state] = row;
    }
  }

  /// Corrects `z` until each row's residual is allowed; `balance_` is that of `z` before and after. Rows that
  /// are good enough are left out of a correction, so that it goes to those of ever smaller values.
  template <class RowOf>
  bool refine(std::vector<TwoDoubles>& z, double top, double first_reduction, RowOf row_of) {
    for (double least_reduction = first_reduction;; least_reduction = kLeastReduction) {
      job_.poll();
      bool done = true;
      double largest = 0;
      double strictest = std::numeric_limits<double>::infinity();
      for (model::State state = 0; state < states_; ++state) {
        const Row row = row_of(state);
        const double size = std::abs(row.residual);
        done = done && size < row.allowed;
        work_[state] = size < row.allowed / 4 ? 0 : row.residual;
        largest = std::max(largest, std::abs(work_[state]) / total_[state]);
        strictest = std::min(strictest, row.allowed / total_[state]);
      }
      if (done) return true;
      if (!corrector_.solve(work_, std::clamp(strictest / largest / 4, least_reduction, 0.1))) return false;
      for (model::State state = 0; state < states_; ++state) z[state].add(work_[state]);
      weigh(z, top);
    }
  }

  const LinearSystem<double>& system_;
  model::State states_;
  const support::Job& job_;
  Corrector& corrector_;
  std::vector<TwoDoubles> x_, v_;
  std::vector<RowBalance> balance_;
  std::vector<double> total_;  // The weight of each row.
  std::vector<double> cover_;
  std::vector<double> work_;
};

}  // namespace

std::optional<Solution<double>> solve_by_residual(const LinearSystem<double>& system, Corrector& corrector,
                                                  std::span<const Outcome<double>> guess,
                                                  const support::Job& job) {
  return ResidualProof(system, corrector, job).solve(guess);
}

}  // namespace probspec::checking
