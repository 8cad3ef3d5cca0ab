#include "check/solve/fronts.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace probspec::checking {

namespace {

using model::Edge;
using model::State;

void sort_entries(const model::Graph& graph, EliminationPlan& plan) {
  std::vector<std::uint32_t> position(graph.states());
  for (std::uint32_t at = 0; at < graph.states(); ++at) position[plan.order[at]] = at;
  plan.entry_start.assign(graph.states() + std::size_t{1}, 0);
  for (State state = 0; state < graph.states(); ++state) {
    for (const State target : graph.successors(state))
      ++plan.entry_start[std::min(position[state], position[target])];
  }
  std::partial_sum(plan.entry_start.begin(), plan.entry_start.end(), plan.entry_start.begin());
  plan.entries.resize(graph.edges());
  for (State state = 0; state < graph.states(); ++state) {
    for (Edge edge = graph.begin(state); edge < graph.end(state); ++edge) {
      const EliminationPlan::Entry entry{position[state], position[graph.target[edge]], edge};
      plan.entries[--plan.entry_start[std::min(entry.row, entry.column)]] = entry;
    }
  }
}

// A few zeros in a front cost less than one more front.
bool worth_joining(const Front& front, std::size_t new_states) {
  constexpr std::size_t kFreeZeros = 16;
  return front.pivots * new_states <= kFreeZeros + front.border.size() / 4;
}

void find_fronts(EliminationPlan& plan, const support::Job& job) {
  constexpr std::uint32_t kNone = ~std::uint32_t{0};
  const auto states = static_cast<std::uint32_t>(plan.order.size());
  auto first_waiting = job.filled<std::uint32_t>(states, kNone);  // Fronts whose borders begin at a position.
  std::vector<std::uint32_t> next_waiting;
  auto seen_at = job.filled<std::uint32_t>(states, kNone);
  std::vector<std::uint32_t> border;
  std::vector<std::uint32_t> children;
  for (std::uint32_t pivot = 0; pivot < states; ++pivot) {
    job.poll();
    border.clear();
    children.clear();
    seen_at[pivot] = pivot;
    const auto touch = [&](std::uint32_t state) {
      if (std::exchange(seen_at[state], pivot) != pivot) border.push_back(state);
    };
    for (std::uint32_t child = first_waiting[pivot]; child != kNone; child = next_waiting[child]) {
      children.push_back(child);
      for (const std::uint32_t state : plan.fronts[child].border) touch(state);
    }
    for (Edge at = plan.entry_start[pivot]; at < plan.entry_start[pivot + 1]; ++at) {
      touch(std::max(plan.entries[at].row, plan.entries[at].column));
    }
    if (!std::is_sorted(border.begin(), border.end())) std::sort(border.begin(), border.end());

    const bool joins =
        !children.empty() && children.front() + 1 == plan.fronts.size() &&
        worth_joining(plan.fronts.back(), border.size() + 1 - plan.fronts.back().border.size());
    if (!joins) {
      job.grow(plan.fronts);
      plan.fronts.push_back({pivot});
      next_waiting.push_back(kNone);
    }
    Front& front = plan.fronts.back();
    ++front.pivots;
    front.border = border;
    front.children.insert(front.children.end(), children.begin() + (joins ? 1 : 0), children.end());
    if (border.empty()) continue;
    next_waiting.back() =
        std::exchange(first_waiting[border.front()], static_cast<std::uint32_t>(plan.fronts.size() - 1));
  }
}

}  // namespace

EliminationPlan plan_elimination(const model::Graph& graph, Ordering ordering, const support::Job& job) {
  EliminationPlan plan{elimination_order(graph, ordering, job)};
  job.claim(sizeof(EliminationPlan::Entry) * graph.edges() + std::size_t{8} * graph.states());
  sort_entries(graph, plan);
  find_fronts(plan, job);
  double largest = 0;
  for (const Front& front : plan.fronts) {
    const auto states = static_cast<double>(front.states());
    const auto border = static_cast<double>(front.border.size());
    plan.operations += (states * states * states - border * border * border) / 3;
    plan.numbers_held += front.pivots * states;
    plan.updates += front.pivots * (states + border) / 2;
    largest = std::max(largest, states);
  }
  plan.numbers_held += 3 * largest * largest;
  return plan;
}

EliminationPlan plan_elimination(const model::Graph& graph, const support::Job& job) {
  // Above so many, a second plan is a small part of the time.
  constexpr double kOperationsToPlanAnEdge = 4000;
  EliminationPlan plan = plan_elimination(graph, Ordering::minimum_degree, job);
  if (plan.operations < kOperationsToPlanAnEdge * graph.edges()) return plan;
  EliminationPlan other = plan_elimination(graph, Ordering::dissection, job);
  return other.operations < plan.operations ? std::move(other) : std::move(plan);
}

EliminationPlan plan_dense_elimination(const model::Graph& graph) {
  EliminationPlan plan{std::vector<State>(graph.states()), {{0, graph.states()}}};
  std::iota(plan.order.begin(), plan.order.end(), 0);
  sort_entries(graph, plan);
  return plan;
}

}  // namespace probspec::checking
