#include "check/solve/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <chrono>
#include <future>
#include <limits>
#include <thread>

namespace probspec::checking {

namespace {

using model::State;
using Pattern = Eigen::SparseMatrix<char, Eigen::ColMajor, int>;

constexpr model::Edge kQuickEdges = 20'000;

// Eigen wants the pattern symmetric and sorted, with its diagonal.
Pattern symmetric_pattern(const model::Graph& graph, const support::Job& job) {
  const model::Graph backward = model::reversed(graph, job);
  const std::size_t entries = 2 * std::size_t{graph.edges()} + graph.states();
  if (entries > std::numeric_limits<int>::max() / 4) throw Stopped(StopReason::memory);
  job.claim(12 * entries + std::size_t{48} * graph.states());
  Pattern pattern(graph.states(), graph.states());
  pattern.reserve(static_cast<Eigen::Index>(entries));
  std::vector<State> neighbours;
  for (State state = 0; state < graph.states(); ++state) {
    job.poll();
    neighbours.assign(1, state);
    for (const State next : graph.successors(state)) neighbours.push_back(next);
    for (const State previous : backward.successors(state)) neighbours.push_back(previous);
    std::sort(neighbours.begin(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
    pattern.startVec(state);
    for (const State neighbour : neighbours) pattern.insertBack(neighbour, state) = 1;
  }
  pattern.finalize();
  return pattern;
}

std::vector<State> minimum_degree(Pattern& pattern) {
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::internal::minimum_degree_ordering(pattern, order);
  return {order.indices().data(), order.indices().data() + order.size()};
}

}  // namespace

std::vector<State> elimination_order(const model::Graph& graph, const support::Job& job) {
  auto pattern = std::make_unique<Pattern>(symmetric_pattern(graph, job));
  if (graph.edges() <= kQuickEdges) return minimum_degree(*pattern);
  // Eigen cannot be interrupted, so it runs on a thread that owns its data and is left behind at a stop.
  std::packaged_task<std::vector<State>()> task(
      [owned = std::move(pattern)] { return minimum_degree(*owned); });
  auto order = task.get_future();
  std::thread(std::move(task)).detach();
  while (order.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready) job.poll();
  return order.get();
}

}  // namespace probspec::checking
