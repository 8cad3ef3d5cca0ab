// Each solver and its error bound against exact rationals.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "check/solve/components.hpp"
#include "check/solve/krylov.hpp"
#include "check/solve/solver.hpp"
#include "common/small_chain.hpp"
#include "support/rational.hpp"

namespace probspec::checking {
namespace {

using support::Rational;
using testing::draw;
using testing::Random;
using Sides = std::array<int, 3>;

/// A walk in a box, as a product whose edges are their own weights' indices. It leaves by the two faces of
/// the first axis: backwards to no, and forwards to yes. `weight(direction)` is asked for each edge; 0 is
/// forwards.
struct Walk {
  template <class Weight>
  Walk(const Sides& sides, int start, Weight weight) {
    const auto number = [&](const Sides& at) -> model::State {
      if (at[0] < 0) return Product::kNoState;
      if (at[0] == sides[0]) return Product::kYesState;
      return Product::kEntry + 1 + (at[0] * sides[1] + at[1]) * sides[2] + at[2];
    };
    product.graph.row_start.resize(Product::kEntry + 1);
    add(number({start, 0, 0}), 1);
    product.graph.close_row();
    for (int state = 0; state < sides[0] * sides[1] * sides[2]; ++state) {
      for (int direction = 0; direction < 6; ++direction) {
        Sides to{state / (sides[1] * sides[2]), state / sides[2] % sides[1], state % sides[2]};
        const int axis = direction / 2;
        to[axis] += direction % 2 == 0 ? 1 : -1;
        if (axis == 0 || (to[axis] >= 0 && to[axis] < sides[axis])) add(number(to), weight(direction));
      }
      product.graph.close_row();
    }
  }

  void add(model::State target, double weight) {
    product.chain_edge.push_back(product.graph.edges());
    product.graph.target.push_back(target);
    weights.push_back(weight);
  }

  /// Its one component, with each weight over `divisor`.
  template <class Number>
  LinearSystem<Number> system(int divisor = 1) const {
    LinearSystem<Number> result;
    for (model::State state = Product::kEntry + 1; state < product.graph.states(); ++state) {
      Outcome<Number>& exit = result.exits.emplace_back();
      for (model::Edge edge = product.graph.begin(state); edge < product.graph.end(state); ++edge) {
        const model::State target = product.graph.target[edge];
        const Number weight = Number(weights[edge]) / divisor;
        if (target == Product::kNoState) exit.no = weight;
        if (target == Product::kYesState) exit.yes = weight;
        if (target < Product::kEntry) continue;
        result.graph.target.push_back(target - Product::kEntry - 1);
        result.weight.push_back(weight);
      }
      result.graph.close_row();
    }
    result.roundings_of_weight = 1;
    result.roundings_of_rows = 2.0 * result.graph.states();
    return result;
  }

  Product product;
  std::vector<double> weights;
};

/// By turns fair, with yes rare, with no rare, and with weights of very different sizes.
Walk random_walk(Random& random, int seed) {
  return Walk({draw(random, 3, 9), draw(random, 1, 3), draw(random, 1, 3)}, 0, [&](int direction) {
    const int shift = seed % 4 == 3 ? 8 * draw(random, 0, 3) : seed % 4 == 2 - direction ? 12 : 0;
    return std::ldexp(draw(random, 1, 9), direction < 2 || seed % 4 == 3 ? shift : 0);
  });
}

void expect_within_bound(const Solution<double>& solution, const Walk& walk, const support::Job& job) {
  const auto system = walk.system<Rational>();
  const auto exact = Elimination<Rational>(system, plan_dense_elimination(system.graph), job).solve();
  for (std::size_t state = 0; state < exact.outcomes.size(); ++state) {
    const Rational ratio = Rational(solution.outcomes[state].yes) / exact.outcomes[state].yes;
    ASSERT_LE(std::abs(std::log1p(Rational(ratio - 1).get_d())), solution.roundings * kRounding) << state;
    ASSERT_GT(solution.outcomes[state].no, 0);
  }
}

Levels levels_of(const model::Graph& graph, const support::Job& job) {
  std::vector<std::uint8_t> seen(graph.states());
  return levels_from_afar(graph, 0, seen, job);
}

TEST(Residual, ProvesWhatKrylovAndTheFactorsFind) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(24); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Walk walk = random_walk(random, seed);
    const auto system = walk.system<double>(7);
    Krylov krylov(system, levels_of(system.graph, job), 500, job);
    const EliminationPlan plan = plan_elimination(system.graph, job);
    Factors factors(plan, job);
    const Solution<double> eliminated = Elimination<double>(system, plan, job, &factors).solve();
    expect_within_bound(eliminated, walk, job);
    for (const auto& proven : {solve_by_residual(system, krylov, {}, job),
                               solve_by_residual(system, factors, eliminated.outcomes, job)}) {
      if (seed % 4 != 3) {  // Only a stiff chain may defeat the proof.
        ASSERT_TRUE(proven);
        EXPECT_LE(proven->roundings * kRounding, kAccuracy);
      }
      if (proven) expect_within_bound(*proven, walk, job);
    }
  }
}

/// Returns only a share of each correction, so that refinement stops with an error close to the allowed one.
class SloppyCorrector final : public Corrector {
 public:
  SloppyCorrector(Corrector& honest, double share) : honest_(honest), share_(share) {}

  bool solve(std::vector<double>& values, double /*reduction*/) override {
    if (!honest_.solve(values, 1e-6)) return false;
    for (double& value : values) value *= share_;
    return true;
  }

 private:
  Corrector& honest_;
  double share_;
};

TEST(Residual, DoesNotTrustItsCorrector) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(10); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Walk walk = random_walk(random, 0);
    const auto system = walk.system<double>(3);
    for (const double share : {0.7, 1.3, 0.0, -1.0, std::nan("")}) {
      Krylov krylov(system, levels_of(system.graph, job), 3000, job);
      SloppyCorrector sloppy(krylov, share);
      const auto proven = solve_by_residual(system, sloppy, {}, job);
      ASSERT_EQ(proven.has_value(), share > 0) << share;
      if (proven) expect_within_bound(*proven, walk, job);
    }
  }
}

// The first coordinate alone is a gambler's ruin, whatever the other two do.
TEST(Solver, KeepsItsRelativeBoundOnLargeGrids) {
  const support::Job job;
  for (const Sides& sides : {Sides{16, 16, 16}, Sides{120, 60, 1}}) {
    for (const double backwards : {1.0625, 0.5, 4.0, 100.0}) {
      SCOPED_TRACE(std::to_string(sides[0]) + " " + std::to_string(backwards));
      Random random(1);
      const Walk walk(sides, sides[0] / 2, [&](int direction) {
        return direction == 0 ? 1 : direction == 1 ? backwards : draw(random, 4, 5) / 4.0;
      });
      const auto below = [&](int steps) {
        Rational power = 1;
        for (int step = 0; step < steps; ++step) power *= backwards;
        return Rational(power - 1);
      };
      const Rational exact = below(sides[0] / 2 + 1) / below(sides[0] + 1);
      const Estimate estimate = Solver(job).solve(walk.product, walk.weights);
      EXPECT_LE(abs(Rational(estimate.value) - exact), estimate.error);
      // Beyond the range of the factors' floats, only the bound of the elimination itself is left.
      EXPECT_LE(estimate.error, (estimate.value > 1e-40 ? 1e-10 : 1e-8) * estimate.value);
      EXPECT_TRUE(estimate.value > 0 && estimate.value < 1);
    }
  }
}

TEST(Solver, FallsBackWhereTheResidualProvesNothing) {
  // A run takes some 1e30 steps, which neither a Krylov method nor a residual in doubles can see through.
  const Walk walk({7, 7, 7}, 1, [](int direction) { return direction < 2 ? 0x1p-100 : 1; });
  const support::Job job;
  ASSERT_FALSE(try_krylov(walk.system<double>(), job));
  const Estimate estimate = Solver(job).solve(walk.product, walk.weights);
  EXPECT_NEAR(estimate.value, 0.25, estimate.error);
  EXPECT_LT(estimate.error, 1e-10);
}

/// By state, the weights of its edges; the states are those of a Product.
using Rows = std::vector<std::vector<std::pair<model::State, double>>>;

/// Random components, each large enough for the Krylov method, that leak into the later ones and into the
/// verdicts. One verdict is by turns rare.
Rows leaking_components(Random& random, int seed) {
  constexpr int kComponents = 3;
  const int width = draw(random, 200, 240);
  const int first = Product::kEntry + 1;
  const int end = first + kComponents * width;
  Rows rows(end);
  rows[Product::kEntry] = {{first, 1}};
  for (int state = first; state < end; ++state) {
    const int own = state - (state - first) % width;
    const auto add = [&](int target, int shift) {
      rows[state].emplace_back(target, std::ldexp(draw(random, 1, 99) / 7.0, -shift));
    };
    add(own + (state + 1 - own) % width, 0);
    for (int edge = 0; edge < 3; ++edge) add(own + draw(random, 0, width - 1), draw(random, 0, 6));
    const int leak = 3 * (seed % 5);
    if (own + width < end && state % 5 == 0) add(draw(random, own + width, end - 1), leak);
    if (state % 11 == 0) add(Product::kNoState, leak + (seed % 3 == 1 ? 70 : 0));
    if (state % 13 == 0) add(Product::kYesState, leak + (seed % 3 == 2 ? 70 : 0));
  }
  return rows;
}

/// Takes the states out of a full matrix, from the last to the entry, with no subtraction.
long double by_full_matrix(const Rows& rows) {
  std::vector<std::vector<long double>> matrix(rows.size(), std::vector<long double>(rows.size()));
  for (std::size_t state = 0; state < rows.size(); ++state) {
    for (const auto& [target, weight] : rows[state]) matrix[state][target] += weight;
  }
  for (std::size_t pivot = rows.size() - 1; pivot > Product::kEntry; --pivot) {
    const long double* onward = matrix[pivot].data();
    const long double sum = std::accumulate(onward, onward + pivot, 0.0L);
    for (std::size_t state = Product::kEntry; state < pivot; ++state) {
      long double* row = matrix[state].data();
      const long double share = row[pivot] / sum;
      for (std::size_t target = 0; share != 0 && target < pivot; ++target)
        row[target] += share * onward[target];
    }
  }
  const std::vector<long double>& entry = matrix[Product::kEntry];
  return entry[Product::kYesState] / (entry[Product::kYesState] + entry[Product::kNoState]);
}

TEST(Solver, HandsItsBoundsOnFromOneLargeComponentToTheNext) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(6); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Rows rows = leaking_components(random, seed);
    Product product;
    std::vector<double> weights;
    for (const auto& row : rows) {
      for (const auto& [target, weight] : row) {
        product.chain_edge.push_back(static_cast<model::Edge>(weights.size()));
        product.graph.target.push_back(target);
        weights.push_back(weight);
      }
      product.graph.close_row();
    }
    const Estimate estimate = Solver(job).solve(product, weights);
    EXPECT_LE(std::abs(estimate.value - by_full_matrix(rows)), estimate.error);
    EXPECT_LE(estimate.error, 1e-10 * estimate.value);
    EXPECT_TRUE(estimate.value > 0 && estimate.value < 1);
  }
}

model::Graph box(const Sides& sides) {
  return Walk(sides, 0, [](int) { return 1; }).system<double>().graph;
}

TEST(Ordering, ListsEachStateOnce) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(60); ++seed) {
    Random random(seed);
    const int states = draw(random, 1, 600);
    const int reach = draw(random, 1, seed % 2 == 0 ? 8 : states);
    model::Graph graph;
    for (int state = 0; state < states; ++state) {
      for (int edge = draw(random, 0, 4); edge > 0; --edge)
        graph.target.push_back((state + draw(random, 0, reach)) % states);
      if (seed % 3 == 0) graph.target.push_back(0);  // A hub.
      graph.close_row();
    }
    std::vector<model::State> all(states);
    std::iota(all.begin(), all.end(), 0);
    for (const Ordering ordering : {Ordering::minimum_degree, Ordering::dissection}) {
      std::vector<model::State> order = elimination_order(graph, ordering, job);
      std::ranges::sort(order);
      ASSERT_EQ(order, all) << seed;
    }
  }
}

TEST(Ordering, CausesLittleFill) {
  const support::Job job;
  // Row by row, a square of side n takes n⁴ operations.
  EXPECT_LT(plan_elimination(box({100, 100, 1}), Ordering::minimum_degree, job).operations, 2e7);
  const model::Graph cube = box({26, 26, 26});
  EXPECT_LT(plan_elimination(cube, job).operations,
            0.7 * plan_elimination(cube, Ordering::minimum_degree, job).operations);
}

TEST(Ordering, StopsWithItsJob) {
  support::Job job;
  job.stop(StopReason::interrupt);
  for (const Ordering ordering : {Ordering::minimum_degree, Ordering::dissection})
    EXPECT_THROW(elimination_order(box({5, 5, 5}), ordering, job), Stopped);
}

TEST(ProductExplorer, NumbersEachPairOnceHoweverManyShareAState) {
  /// Counts steps in a circle, and accepts on the second move.
  struct Counter {
    MonitorState start(Node) const { return 0; }
    MonitorState step(MonitorState count, Move move) const { return move == 1 ? kYes : (count + 1) % 5000; }
  };
  const ShapedChain chain{{{0, 2, 3}, {0, 0, 0}}, {0.5, 0.5, 1}, {0, 1, 0}, {0}};
  const support::Job job;
  ProductExplorer explorer(job);
  const Counter counter;
  for (int round = 0; round < 2; ++round) {
    const Product& product = explorer.explore(chain, counter);
    ASSERT_EQ(product.graph.states(), Product::kEntry + 1 + 5000);
    EXPECT_EQ(product.graph.successors(product.graph.states() - 1).front(), Product::kEntry + 1);
  }
}

}  // namespace
}  // namespace probspec::checking
