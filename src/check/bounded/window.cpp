// Pushes the initial distribution forward step by step, over the states that hold mass. Mass in a goal state
// inside the window is won; mass outside the guard, in a bottom component with no goal, or left at the end is
// lost. Both are sums of products with no subtraction, so each keeps its relative accuracy, and each is zero
// exactly if no path contributes to it.
#include "check/bounded/window.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <vector>

#include "check/solve/system.hpp"

namespace probspec::checking {

namespace {

constexpr long double kNegligibleShare = 0x1p-64L;

/// In floating point, masses and probabilities are raised to this, so that no product underflows.
long double least_mass() {
  return std::sqrt(std::numeric_limits<long double>::min());
}

template <class Number>
class WindowWalk {
 public:
  template <class Weight>
  WindowWalk(const Window& window, const Shape& shape, const ShapedChain& chain, const Weight& weight,
             const support::Job& job)
      : window_(window), chain_(chain), job_(job), may_wait_(window.guard) {
    for (std::uint32_t bottom = 0; bottom < shape.bottom_nodes.states(); ++bottom) {
      const auto nodes = shape.bottom_nodes.successors(bottom);
      if (std::any_of(nodes.begin(), nodes.end(), [&](Node node) { return window.goal[node] == kYes; }))
        continue;
      for (const Node node : nodes) may_wait_[node] = kNo;
    }
    constexpr std::size_t kBytesOfNumber = kExact ? 80 : sizeof(Number);
    job.claim(kBytesOfNumber * (chain.graph.edges() + std::size_t{2} * chain.graph.states()));
    mass_.resize(chain.graph.states());
    probability_.reserve(chain.graph.edges());
    for (model::State state = 0; state < chain.graph.states(); ++state) {
      job.poll();
      Number sum = 0;
      for (model::Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge)
        sum += weight(edge);
      for (model::Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge)
        probability_.push_back(raised(weight(edge) / sum));
    }
    if constexpr (kExact) clear_denominators();
    waiting_.emplace_back(chain.entry(), 1);
    while (!waiting_.empty() && steps <= window.last && !may_stop()) step();
    for (const auto& [state, mass] : waiting_) lost += mass;
  }

  /// In proportion to the probabilities; in floating point, equal to them.
  Number won = 0;
  Number lost = 0;
  std::uint32_t steps = 0;  ///< Those taken, the one from the entry included.

 private:
  static constexpr bool kExact = !std::is_floating_point_v<Number>;

  Number raised(Number value) const {
    if constexpr (kExact) {
      return value;
    } else {
      return std::max(value, least_);
    }
  }

  // Most of the time of long fractions goes into cancelling them. So if the probabilities have a short common
  // denominator, all masses are kept as whole multiples of its power.
  void clear_denominators() {
    constexpr std::size_t kMostBits = 256;
    mpz_class common = 1;
    for (const Number& probability : probability_) {
      common = lcm(common, probability.get_den());
      if (mpz_sizeinbase(common.get_mpz_t(), 2) > kMostBits) return;
    }
    scale_ = common;
    for (Number& probability : probability_) probability *= scale_;
  }

  void step() {
    reached_.clear();
    for (const auto& [state, mass] : waiting_) {
      job_.poll();
      for (model::Edge edge = chain_.graph.begin(state); edge < chain_.graph.end(state); ++edge) {
        const model::State target = chain_.graph.target[edge];
        if (mass_[target] == 0) reached_.push_back(target);
        mass_[target] += mass * probability_[edge];
      }
    }
    waiting_.clear();
    Number newly_won = 0;
    Number newly_lost = 0;
    waiting_mass_ = 0;
    for (const model::State state : reached_) {
      const Node node = chain_.node[state];
      if (steps >= window_.first && window_.goal[node] == kYes) {
        newly_won += mass_[state];
      } else if (may_wait_[node] == kNo) {
        newly_lost += mass_[state];
      } else {
        if constexpr (!kExact) waiting_mass_ += mass_[state];
        waiting_.emplace_back(state, raised(mass_[state]));
      }
      mass_[state] = 0;
    }
    won = won * scale_ + newly_won;
    lost = lost * scale_ + newly_lost;
    ++steps;
  }

  // Once the window has been open for more steps than there are states, whatever can be won has been in part,
  // and what still waits has gone round a cycle, so some of it waits to the end. Then 0 and 1 are settled.
  bool may_stop() const {
    const bool long_open = steps > std::uint64_t{window_.first} + chain_.graph.states();
    if (won == 0) return long_open;
    if constexpr (kExact) {
      return false;
    } else {
      const Number wanted =
          std::max<Number>(window_.negated ? lost : won, std::numeric_limits<double>::min());
      return (lost != 0 || long_open) && waiting_mass_ <= kNegligibleShare * wanted;
    }
  }

  const Window& window_;
  const ShapedChain& chain_;
  const support::Job& job_;
  const long double least_ = least_mass();
  MonitorWords may_wait_;            // By node.
  std::vector<Number> probability_;  // By edge.
  std::vector<Number> mass_;         // By state; zero between steps.
  std::vector<model::State> reached_;
  std::vector<std::pair<model::State, Number>> waiting_;
  Number waiting_mass_ = 0;
  Number scale_ = 1;  // The sum of a row.
};

}  // namespace

Estimate window_probability(const Window& window, const Shape& shape, const ShapedChain& chain,
                            const support::Job& job) {
  const auto weight = [&](model::Edge edge) -> long double { return chain.probability[edge]; };
  const WindowWalk<long double> walk(window, shape, chain, weight, job);
  const long double wanted = window.negated ? walk.lost : walk.won;
  if (wanted == 0) return {0, 0};
  if ((window.negated ? walk.won : walk.lost) == 0) return {1, 0};

  // A step costs a path the two roundings with which a weight is read, twice over as its row is scaled, and
  // those of our own sums along a row and into a state. The totals are sums over the states and over the
  // steps. The last four cover the mass that an early stop leaves waiting, and the result's rounding to a
  // double.
  constexpr double kOwnRounding = std::numeric_limits<long double>::epsilon() / 2;
  const double of_step = 4 * kRounding + kOwnRounding * (model::largest_degrees(chain.graph) + 3.0);
  const double relative =
      std::expm1(1.001 * (walk.steps * of_step + 2 * kOwnRounding * chain.graph.states() + 4 * kRounding));
  constexpr double kLeast = std::numeric_limits<double>::min();
  const auto of_raising = static_cast<double>(least_mass() * 2 * walk.steps * chain.graph.edges());
  const double value = std::clamp(static_cast<double>(wanted), kLeast, 1 - kRounding);
  return {value, value * relative + of_raising + 2 * kLeast};
}

support::Rational exact_window_probability(const Window& window, const Shape& shape, const ShapedChain& chain,
                                           const std::function<const support::Rational&(model::Edge)>& weight,
                                           const support::Job& job) {
  const WindowWalk<support::Rational> walk(window, shape, chain, weight, job);
  return (window.negated ? walk.lost : walk.won) / (walk.won + walk.lost);
}

}  // namespace probspec::checking
