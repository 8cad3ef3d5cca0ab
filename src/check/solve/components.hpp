// Solves a product one strongly connected component at a time, from the verdicts backwards.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "check/monitor/product.hpp"
#include "check/solve/strategy.hpp"

namespace probspec::checking {

/// `Weight` gives the weight of an edge of the chain, within two roundings.
template <class Number, bool kExact, class Weight>
class ComponentSolver {
 public:
  ComponentSolver(const Product& product, Weight weight, const support::Job& job)
      : product_(product),
        graph_(product.graph),
        weight_(weight),
        job_(job),
        components_(model::strongly_connected_components(graph_, job)),
        outcomes_(job.filled<Outcome<Number>>(graph_.states())),
        roundings_(job.filled<double>(components_.members.states())) {
    outcomes_[Product::kNoState].no = 1;
    outcomes_[Product::kYesState].yes = 1;
    for (model::State component = 0; component < components_.members.states(); ++component) {
      job.poll();
      const auto members = components_.members.successors(component);
      if (members.front() < Product::kEntry) continue;
      roundings_[component] = members.size() == 1 ? solve_state(members.front()) : solve_component(members);
    }
  }

  const Outcome<Number>& outcome() const { return outcomes_[Product::kEntry]; }
  double roundings() const { return roundings_[components_.of[Product::kEntry]]; }

 private:
  // An outcome is a mean of those where the component is left, so it takes on the worst of their errors.
  void add_exit(Outcome<Number>& exit, model::Edge edge, double& inherited) const {
    const model::State target = graph_.target[edge];
    exit.add(weight_(product_.chain_edge[edge]), outcomes_[target]);
    inherited = std::max(inherited, roundings_[components_.of[target]]);
  }

  // Two in a weight, four in an outcome's sum of 1, a product, and the row's sum; each is felt twice.
  double roundings_of_row(model::State state) const {
    return 2.0 * (graph_.end(state) - graph_.begin(state) + 6);
  }

  double solve_state(model::State state) {
    double inherited = 0;
    Outcome<Number> outcome;
    for (model::Edge edge = graph_.begin(state); edge < graph_.end(state); ++edge) {
      if (graph_.target[edge] != state) add_exit(outcome, edge, inherited);
    }
    outcome.normalise();
    outcomes_[state] = outcome;
    return inherited + roundings_of_row(state);
  }

  double solve_component(std::span<const model::State> members) {
    if (local_.empty()) local_ = job_.filled<model::State>(graph_.states());
    for (model::State at = 0; at < members.size(); ++at) local_[members[at]] = at;
    LinearSystem<Number> system{{}, {}, job_.filled<Outcome<Number>>(members.size())};
    std::size_t edges = 0;
    for (const model::State state : members) edges += graph_.end(state) - graph_.begin(state);
    job_.grow(system.weight, edges);
    job_.grow(system.graph.target, edges);
    double inherited = 0;
    Outcome<Number> all_exits;
    for (const model::State state : members) {
      job_.poll();
      double exits = 0;
      for (model::Edge edge = graph_.begin(state); edge < graph_.end(state); ++edge) {
        const model::State target = graph_.target[edge];
        if (components_.of[target] != components_.of[state]) {
          ++exits;
          add_exit(system.exits[local_[state]], edge, inherited);
        } else if (target != state) {
          system.graph.target.push_back(local_[target]);
          system.weight.push_back(weight_(product_.chain_edge[edge]));
        }
      }
      system.graph.close_row();
      all_exits.add(1, system.exits[local_[state]]);
      // Two in the weight, four in an outcome's sum of 1, a product, and the sum of the exits.
      system.roundings_of_weight = std::max(system.roundings_of_weight, exits + 7);
      system.roundings_of_rows += roundings_of_row(state);
    }
    if (all_exits.no == 0 || all_exits.yes == 0) {
      all_exits.normalise();
      for (const model::State state : members) outcomes_[state] = all_exits;
      return 0;
    }
    Solution<Number> solution = solve_system<Number, kExact>(system, job_);
    for (const model::State state : members) outcomes_[state] = std::move(solution.outcomes[local_[state]]);
    return inherited + solution.roundings;
  }

  const Product& product_;
  const model::Graph& graph_;
  Weight weight_;
  const support::Job& job_;

  model::Components components_;
  std::vector<Outcome<Number>> outcomes_;
  std::vector<double> roundings_;  // By component.
  std::vector<model::State> local_;
};

}  // namespace probspec::checking
