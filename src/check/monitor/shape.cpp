#include "check/monitor/shape.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "model/partition.hpp"

namespace probspec::checking {

namespace {

using model::Edge;
using model::Graph;
using model::LetterChain;
using model::State;

constexpr std::uint32_t kNone = Shape::kTransient;

std::vector<State> recurrent_states(const Graph& graph, const support::Job& job) {
  const model::Components components = model::strongly_connected_components(graph, job);
  const std::vector<bool> bottom = model::bottom_components(graph, components);
  std::vector<State> states;
  for (State state = 0; state < graph.states(); ++state) {
    if (bottom[components.of[state]]) states.push_back(state);
  }
  return states;
}

model::Partition graph_bisimulation(const Graph& graph, const std::vector<model::Letter>& letters,
                                    const support::Job& job) {
  const auto signature = [&](State state, const std::vector<model::Block>& block,
                             std::vector<std::uint32_t>& words) {
    const auto before = static_cast<std::ptrdiff_t>(words.size());
    for (const State target : graph.successors(state)) words.push_back(block[target]);
    std::sort(words.begin() + before, words.end());
    words.erase(std::unique(words.begin() + before, words.end()), words.end());
  };
  return model::refine(graph, letters, signature, job);
}

/// Writes each state's class into `node`. The bisimulation classes of the recurrent states come first, and
/// their number is returned; a transient state's class is that number plus its letter.
std::uint32_t classify(const std::vector<LetterChain>& chains, std::vector<ShapedChain>& shaped,
                       support::Job& job) {
  std::vector<std::vector<State>> recurrent(chains.size());
  job.for_each(chains.size(),
               [&](std::size_t i, unsigned) { recurrent[i] = recurrent_states(chains[i].graph, job); });
  Graph all;
  std::vector<model::Letter> letters;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    std::vector<Node>& number = shaped[i].node = job.filled<Node>(chains[i].graph.states(), kNone);
    for (const State state : recurrent[i]) {
      number[state] = static_cast<Node>(letters.size());
      letters.push_back(chains[i].letter[state]);
    }
    for (const State state : recurrent[i]) {
      job.poll();
      job.grow(all.target, chains[i].graph.successors(state).size());
      for (const State target : chains[i].graph.successors(state)) all.target.push_back(number[target]);
      all.close_row();
    }
  }
  const model::Partition partition = graph_bisimulation(all, letters, job);
  const auto classes = static_cast<std::uint32_t>(partition.representative.size());
  for (std::size_t i = 0; i < chains.size(); ++i) {
    for (State state = 0; state < chains[i].graph.states(); ++state) {
      Node& node = shaped[i].node[state];
      node = node == kNone ? classes + chains[i].letter[state] : partition.block[node];
    }
  }
  return classes;
}

/// Turns classes into nodes, the roots first. Returns by node whether it is recurrent.
std::vector<bool> number_nodes(const std::vector<LetterChain>& chains, std::uint32_t recurrent_classes,
                               ShapedSample& sample) {
  std::vector<Node> number;
  std::vector<bool> recurrent;
  const auto node_of = [&](std::size_t chain, State state) {
    const std::uint32_t kind = sample.chains[chain].node[state];
    if (kind >= number.size()) number.resize(kind + std::size_t{1}, kNone);
    if (number[kind] == kNone) {
      number[kind] = static_cast<Node>(recurrent.size());
      recurrent.push_back(kind < recurrent_classes);
      sample.shape.letter.push_back(chains[chain].letter[state]);
    }
    return number[kind];
  };
  for (std::size_t i = 0; i < chains.size(); ++i) {
    for (const model::Mass& start : chains[i].initial) node_of(i, start.state);
  }
  sample.shape.roots = static_cast<Node>(recurrent.size());
  for (std::size_t i = 0; i < chains.size(); ++i) {
    for (State state = 0; state < chains[i].graph.states(); ++state)
      sample.chains[i].node[state] = node_of(i, state);
  }
  return recurrent;
}

Graph image_of_edges(const std::vector<LetterChain>& chains, const ShapedSample& sample,
                     const support::Job& job) {
  // Most edges repeat one seen lately; this filter keeps them out of the sort.
  std::array<std::uint64_t, 256> lately;
  lately.fill(~std::uint64_t{0});
  std::vector<std::uint64_t> pairs;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    const std::vector<Node>& node = sample.chains[i].node;
    for (State state = 0; state < chains[i].graph.states(); ++state) {
      job.poll();
      for (const State target : chains[i].graph.successors(state)) {
        const std::uint64_t pair = std::uint64_t{node[state]} << 32 | node[target];
        std::uint64_t& slot = lately[(node[state] * 37 + node[target]) % lately.size()];
        if (slot == pair) continue;
        job.grow(pairs);
        pairs.push_back(slot = pair);
      }
    }
  }
  Graph backward;  // Reversing twice sorts the rows in linear time.
  backward.row_start = job.filled<Edge>(sample.shape.letter.size() + 1);
  backward.target = job.filled<State>(pairs.size());
  for (const std::uint64_t pair : pairs) ++backward.row_start[static_cast<Node>(pair)];
  for (std::size_t node = 1; node < backward.row_start.size(); ++node)
    backward.row_start[node] += backward.row_start[node - 1];
  for (const std::uint64_t pair : pairs) {
    job.poll();
    backward.target[--backward.row_start[static_cast<Node>(pair)]] = static_cast<Node>(pair >> 32);
  }
  const Graph sorted = model::reversed(backward, job);
  Graph graph;
  for (Node node = 0; node < sorted.states(); ++node) {
    const auto row = sorted.successors(node);
    job.grow(graph.target, row.size());
    std::unique_copy(row.begin(), row.end(), std::back_inserter(graph.target));
    graph.close_row();
  }
  return graph;
}

void find_bottoms(Shape& shape, const std::vector<bool>& recurrent, const support::Job& job) {
  const model::Components components = model::strongly_connected_components(shape.graph, job);
  shape.bottom = job.filled<std::uint32_t>(shape.nodes(), Shape::kTransient);
  for (State component = 0; component < components.members.states(); ++component) {
    const auto nodes = components.members.successors(component);
    if (!recurrent[nodes.front()]) continue;
    assert(std::all_of(nodes.begin(), nodes.end(), [&](Node node) { return recurrent[node]; }));
    for (const Node node : nodes) {
      shape.bottom[node] = shape.bottom_nodes.states();
      shape.bottom_nodes.target.push_back(node);
    }
    shape.bottom_nodes.close_row();
  }
}

// A binary search without branches, which would be mispredicted half the time.
Move place_in(std::span<const Node> row, Node target) {
  Move first = 0;
  for (auto count = static_cast<Move>(row.size()); count > 1; count -= count / 2)
    first += row[first + count / 2] <= target ? count / 2 : 0;
  return first;
}

void attach(LetterChain chain, const Shape& shape, ShapedChain& shaped, const support::Job& job) {
  shaped.move = job.filled<Move>(chain.graph.edges() + chain.initial.size());
  for (State state = 0; state < chain.graph.states(); ++state) {
    job.poll();
    const auto row = shape.graph.successors(shaped.node[state]);
    for (Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge) {
      const Node target = shaped.node[chain.graph.target[edge]];
      shaped.move[edge] = place_in(row, target);
      assert(row[shaped.move[edge]] == target);
    }
  }
  shaped.graph = std::move(chain.graph);
  shaped.probability = std::move(chain.probability);
  for (const model::Mass& start : chain.initial) {
    shaped.move[shaped.graph.edges()] = shaped.node[start.state];
    shaped.graph.target.push_back(start.state);
    shaped.probability.push_back(start.probability);
  }
  shaped.graph.close_row();
}

}  // namespace

ShapedSample find_shape(std::vector<LetterChain> chains, support::Job& job) {
  ShapedSample sample{{}, std::vector<ShapedChain>(chains.size())};
  const std::vector<bool> recurrent = number_nodes(chains, classify(chains, sample.chains, job), sample);
  sample.shape.graph = image_of_edges(chains, sample, job);
  find_bottoms(sample.shape, recurrent, job);
  job.for_each(chains.size(), [&](std::size_t i, unsigned) {
    attach(std::move(chains[i]), sample.shape, sample.chains[i], job);
  });
  return sample;
}

}  // namespace probspec::checking
