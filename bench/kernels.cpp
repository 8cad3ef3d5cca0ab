// The inner loops of reading and searching, each by itself.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <random>

#include "check/checker.hpp"
#include "check/monitor/minimiser.hpp"
#include "check/solve/flow.hpp"
#include "language/program.hpp"
#include "logic/parser.hpp"

namespace probspec::checking {
namespace {

using logic::Op;

/// Forty chains of twenty states over "a", "b" and "c", which drain into small bottom components.
class Bench {
 public:
  Bench() {
    std::mt19937 random(1);
    std::vector<model::LetterChain> chains(40);
    for (model::LetterChain& chain : chains) fill(chain, random);
    sample = find_shape(std::move(chains), job);
  }

  MonitorWords monitor(const char* formula) const {
    return monitor_of(logic::parse_formula(formula), sample.shape, alphabet_, {"a", "b", "c"}, job);
  }

  support::Job job{{.threads = 1}};
  ShapedSample sample;

 private:
  void fill(model::LetterChain& chain, std::mt19937& random) {
    constexpr model::State kStates = 20;
    constexpr model::State kTransient = 14;
    for (model::State state = 0; state < kStates; ++state) {
      const auto far =
          static_cast<model::State>(state + 2 + random() % (state < kTransient ? kStates - 2 - state : 1));
      const std::vector<model::State> targets =
          state < kTransient ? std::vector{state / 2, state + 1, far} : std::vector{state, state ^ 1};
      for (const model::State target : targets) {
        chain.graph.target.push_back(target);
        chain.probability.push_back(1.0 / static_cast<double>(targets.size()));
      }
      chain.graph.close_row();
      model::Letter letter = model::Alphabet::kEmpty;
      for (model::PropositionId proposition = 0; state > 0 && proposition < 3; ++proposition) {
        if (random() % 4 == 0) letter = alphabet_.with(letter, proposition);
      }
      chain.letter.push_back(letter);
    }
    chain.initial.push_back({});
  }

  model::Alphabet alphabet_;
};

void construct(benchmark::State& state, Op op) {
  const Bench bench;
  const MonitorWords left = bench.monitor("a U b");
  const MonitorWords right = bench.monitor("G !c");
  Construction construction(bench.sample.shape, bench.job);
  std::vector<MonitorState> starts(bench.sample.shape.nodes());
  for ([[maybe_unused]] const auto iteration : state) {
    construction.begin(op, left, right);
    construction.complete(starts);
  }
  state.counters["states"] = construction.states();
}
BENCHMARK_CAPTURE(construct, product, Op::conjunction);
BENCHMARK_CAPTURE(construct, until, Op::until);

void minimise(benchmark::State& state) {
  const Bench bench;
  const MonitorWords left = bench.monitor("a U b");
  const MonitorWords right = bench.monitor("G !c");
  Construction construction(bench.sample.shape, bench.job);
  construction.begin(Op::until, left, right);
  Minimiser minimiser(bench.job);
  for ([[maybe_unused]] const auto iteration : state)
    benchmark::DoNotOptimize(minimiser.finish(construction, bench.sample.shape.nodes()));
  state.counters["states"] = construction.states();
}
BENCHMARK(minimise);

void small_solve(benchmark::State& state) {
  const Bench bench;
  const MonitorWords words = bench.monitor("F (a & (G !b))");
  const Monitor monitor(words);
  ProductExplorer explorer(bench.job);
  Solver solver(bench.job);
  std::size_t next = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    const ShapedChain& chain = bench.sample.chains[next++ % bench.sample.chains.size()];
    benchmark::DoNotOptimize(solver.solve(explorer.explore(chain, monitor), chain.probability));
  }
}
BENCHMARK(small_solve);

/// A walk in a cube of this side, with "a" on one of the two faces that absorb it.
ShapedSample cube(model::State side, model::Alphabet& alphabet, support::Job& job) {
  model::LetterChain chain;
  const model::State plane = side * side;
  for (model::State state = 0; state < side * plane; ++state) {
    const bool absorbs = state < plane || state >= (side - 1) * plane;
    if (absorbs) chain.graph.target.push_back(state);
    for (const model::State stride : {plane, side, model::State{1}}) {
      if (!absorbs && state / stride % side > 0) chain.graph.target.push_back(state - stride);
      if (!absorbs && state / stride % side < side - 1) chain.graph.target.push_back(state + stride);
    }
    chain.graph.close_row();
    chain.probability.resize(chain.graph.edges(),
                             1.0 / static_cast<double>(chain.graph.successors(state).size()));
    chain.letter.push_back(state < plane ? alphabet.with(model::Alphabet::kEmpty, 0)
                                         : model::Alphabet::kEmpty);
  }
  chain.initial.push_back({side / 3 * (plane + side + 1)});
  return find_shape({std::move(chain)}, job);
}

void large_solve(benchmark::State& state, bool rough) {
  support::Job job({.threads = 1});
  model::Alphabet alphabet;
  const ShapedSample sample = cube(static_cast<model::State>(state.range(0)), alphabet, job);
  const ShapedChain& chain = sample.chains.front();
  const MonitorWords words = monitor_of(logic::parse_formula("F a"), sample.shape, alphabet, {"a"}, job);
  const Monitor monitor(words);
  const FlowGraph graph = flow_graph(chain, job);
  FlowSolver flow(job);
  ProductExplorer explorer(job);
  Solver solver(job);
  for ([[maybe_unused]] const auto iteration : state) {
    if (rough) {
      const ProbabilityBounds bounds = flow.bounds(graph, monitor, 0.05);
      state.counters["width"] = bounds.high - bounds.low;
    } else {
      state.counters["width"] = 2 * solver.solve(explorer.explore(chain, monitor), chain.probability).error;
    }
  }
}
BENCHMARK_CAPTURE(large_solve, full, false)->Arg(20)->Arg(40)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(large_solve, rough, true)->Arg(20)->Arg(40)->Unit(benchmark::kMillisecond);

void explore_states(benchmark::State& state) {
  support::Job job({.threads = 1});
  const std::string text = fmt::format(R"(dtmc
    module counters
      x : [0..{0}]; y : [0..{0}];
      [] x<{0} & y<{0} -> 0.5:(x'=x+1) + 0.4:(y'=y+1) + 0.1:(x'=0);
      [] x={0} | y={0} -> true;
    endmodule
    label "east" = x={0};
)",
                                       state.range(0));
  const auto program = language::parse(language::Language::prism, {"counters.pm", text}, false, job);
  std::int64_t states = 0;
  for ([[maybe_unused]] const auto iteration : state) states += program->build_chain({}, job).graph.states();
  state.SetItemsProcessed(states);
}
BENCHMARK(explore_states)->Arg(500)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace probspec::checking
