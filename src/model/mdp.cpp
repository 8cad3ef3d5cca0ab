#include "model/mdp.hpp"

#include <algorithm>
#include <utility>

namespace probspec::model {

namespace {

// The moves without their zeros: row `state * actions + action` of the graph, empty if it is not enabled.
struct MoveTable {
  std::size_t actions = 0;
  Graph graph;
  std::vector<double> probability;  // By edge.
};

class TableWalker final : public Walker {
 public:
  TableWalker(const MoveTable& table, ChainBuilder& builder) : table_(table), builder_(builder) {}

  std::span<const Action> enter(const std::uint64_t* state) override {
    state_ = state;
    enabled_.clear();
    for (Action action = 0; action < table_.actions; ++action) {
      if (!table_.graph.successors(row(action)).empty()) enabled_.push_back(action);
    }
    return enabled_;
  }

  void take(std::size_t choice, ProbabilityId weight, Successors& out) override {
    const Edge begin = table_.graph.begin(row(enabled_[choice]));
    const Edge end = table_.graph.end(row(enabled_[choice]));
    ProbabilityPool& pool = builder_.pool();
    probabilities_.clear();
    for (Edge edge = begin; edge < end; ++edge)
      probabilities_.push_back(pool.decimal(table_.probability[edge]));
    if (const auto cause = make_distribution(probabilities_, builder_)) throw InputError(*cause);
    for (Edge edge = begin; edge < end; ++edge) {
      out.add(state_, pool.product(weight, probabilities_[edge - begin]))[0] = table_.graph.target[edge];
    }
  }

 private:
  State row(Action action) const { return static_cast<State>(state_[0] * table_.actions + action); }

  const MoveTable& table_;
  ChainBuilder& builder_;
  const std::uint64_t* state_ = nullptr;
  std::vector<Action> enabled_;
  std::vector<ProbabilityId> probabilities_;
};

class TabulatedMdp final : public Mdp {
 public:
  TabulatedMdp(const SparseRows& moves, std::vector<std::string> actions, const StateData& states,
               std::vector<Label> labels, const support::Job& job)
      : actions_(std::move(actions)), labels_(std::move(labels)), initial_(states.initial) {
    table_.actions = actions_.size();
    job.grow(table_.graph.row_start, moves.row_start.size());
    job.grow(table_.graph.target, moves.column.size());
    job.grow(table_.probability, moves.column.size());
    std::size_t at = 0;
    for (const std::int64_t end : moves.row_start.subspan(1)) {
      job.poll();
      for (; at < static_cast<std::size_t>(end); ++at) {
        if (moves.probability[at] == 0) continue;
        table_.graph.target.push_back(static_cast<State>(moves.column[at]));
        table_.probability.push_back(moves.probability[at]);
      }
      table_.graph.close_row();
    }
    if (initial_.empty()) initial_ = {1};
    space_.layout.variables = {
        {.name = "state", .mask = ~std::uint64_t{0}, .value_names = states.state_names}};
    space_.layout.words_per_state = 1;
    space_.greatest = {static_cast<std::int64_t>(table_.graph.states() / actions_.size()) - 1};
  }

  const StateSpace& space() const override { return space_; }
  const std::vector<std::string>& actions() const override { return actions_; }

  std::vector<std::string> labels() const override {
    std::vector<std::string> names;
    for (const Label& label : labels_) names.push_back(label.name);
    return names;
  }

  Successors initial_states(ProbabilityPool& pool, const support::Job& job) const override {
    Successors states(1, job);
    for (std::size_t state = 0; state < initial_.size(); ++state) {
      if (initial_[state] != 0) *states.add(pool.decimal(initial_[state])) = state;
    }
    return states;
  }

  std::unique_ptr<Walker> walker(ChainBuilder& builder, const support::Job&) const override {
    return std::make_unique<TableWalker>(table_, builder);
  }

  void add_labels(Chain& chain, support::Job& job) const override {
    std::vector<Label> labels;
    for (const Label& label : labels_) {
      job.poll();
      labels.push_back({label.name, support::Bitset(chain.graph.states())});
      for (State state = 0; state < chain.graph.states(); ++state) {
        if (label.states[chain.valuations.packed(state)[0]]) labels.back().states.set(state);
      }
    }
    std::move(chain.labels.begin(), chain.labels.end(), std::back_inserter(labels));
    chain.labels = std::move(labels);
  }

 private:
  std::vector<std::string> actions_;
  std::vector<Label> labels_;
  std::vector<double> initial_;
  MoveTable table_;
  StateSpace space_;
};

}  // namespace

std::shared_ptr<const Mdp> tabulated_mdp(const SparseRows& moves, std::vector<std::string> actions,
                                         const StateData& states, std::vector<Label> labels,
                                         const support::Job& job) {
  return std::make_shared<const TabulatedMdp>(moves, std::move(actions), states, std::move(labels), job);
}

}  // namespace probspec::model
