#include "model/graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace probspec::model {

Graph reversed(const Graph& graph, const support::Job& job) {
  Graph result{job.filled<Edge>(graph.states() + std::size_t{1}), job.filled<State>(graph.edges())};
  for (const State target : graph.target) ++result.row_start[target];
  std::partial_sum(result.row_start.begin(), result.row_start.end(), result.row_start.begin());
  for (State state = graph.states(); state-- > 0;) {
    job.poll();
    for (const State target : graph.successors(state)) result.target[--result.row_start[target]] = state;
  }
  return result;
}

std::size_t largest_degrees(const Graph& graph) {
  std::vector<Edge> edges_in(graph.states());
  Edge most_in = 0;
  Edge most_out = 0;
  for (State state = 0; state < graph.states(); ++state) {
    most_out = std::max(most_out, graph.end(state) - graph.begin(state));
    for (const State target : graph.successors(state)) most_in = std::max(most_in, ++edges_in[target]);
  }
  return std::size_t{most_in} + most_out;
}

// Tarjan's algorithm, with a stack of its own since paths may be millions of states long.
Components strongly_connected_components(const Graph& graph, const support::Job& job) {
  constexpr std::uint32_t kUnseen = 0;
  constexpr std::uint32_t kClosed = std::numeric_limits<std::uint32_t>::max();
  struct Frame {
    State state;
    Edge edge;
    std::uint32_t height;  // Of `open` with this state on top.
  };
  Components components{job.filled<std::uint32_t>(graph.states()), {}};
  components.members.target.reserve(graph.states());
  auto low = job.filled<std::uint32_t>(graph.states(), kUnseen);
  std::vector<State> open;
  std::vector<Frame> path;
  // A small graph then needs no reallocation.
  const std::size_t usual = std::min<std::size_t>(graph.states(), 1024);
  open.reserve(usual);
  path.reserve(usual);
  components.members.row_start.reserve(usual + 1);
  const auto enter = [&](State state) {
    job.grow(open);
    job.grow(path);
    open.push_back(state);
    low[state] = static_cast<std::uint32_t>(open.size());
    path.push_back({state, graph.begin(state), low[state]});
  };
  for (State root = 0; root < graph.states(); ++root) {
    if (low[root] == kUnseen) enter(root);
    while (!path.empty()) {
      job.poll();
      Frame& frame = path.back();
      const Edge end = graph.end(frame.state);
      Edge edge = frame.edge;
      std::uint32_t lowest = low[frame.state];
      for (; edge < end && low[graph.target[edge]] != kUnseen; ++edge)
        lowest = std::min(lowest, low[graph.target[edge]]);
      low[frame.state] = lowest;
      frame.edge = edge;
      if (edge < end) {
        enter(graph.target[edge]);
        continue;
      }
      if (low[frame.state] == frame.height) {
        for (std::size_t at = frame.height - 1; at < open.size(); ++at) {
          low[open[at]] = kClosed;
          components.of[open[at]] = components.members.states();
          components.members.target.push_back(open[at]);
        }
        open.resize(frame.height - 1);
        job.grow(components.members.row_start);
        components.members.close_row();
      }
      path.pop_back();
    }
  }
  return components;
}

std::vector<bool> bottom_components(const Graph& graph, const Components& components) {
  std::vector<bool> bottom(components.members.states(), true);
  for (State state = 0; state < graph.states(); ++state) {
    for (const State target : graph.successors(state)) {
      if (components.of[target] != components.of[state]) bottom[components.of[state]] = false;
    }
  }
  return bottom;
}

}  // namespace probspec::model
