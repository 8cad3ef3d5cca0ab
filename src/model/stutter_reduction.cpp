#include "model/stutter_reduction.hpp"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <cassert>
#include <cfenv>
#include <map>
#include <queue>
#include <tuple>
#include <utility>

#include "model/distortion.hpp"

namespace probspec::model {

namespace {

// Most rows of a very large chain are short, and an allocation for each would double its memory.
using Row = absl::InlinedVector<Mass, 2>;  // Its `state` is a column, and rises.
using Users = absl::InlinedVector<std::uint32_t, 4>;

// The result may be this much larger than the chain before it is given up, since lumping shrinks it again.
constexpr std::size_t kGrowth = 8;
constexpr std::size_t kFreeEdges = 2000;
// So much larger again may the rows be on the way.
constexpr std::size_t kFill = 4;
// Fetching a row costs as much as merging so many entries.
constexpr std::size_t kWorkOfVisit = 32;
// Distances between rows, as in model/distortion.hpp. A weight is read within two roundings and scaled with
// two more; a substitution rounds an entry in the pivot's sum, a quotient, a product and a sum. Each counts
// both ways.
constexpr double kErrorOfReading = 8 * kUnitRoundoff;
constexpr double kErrorOfSubstitution = 8 * kUnitRoundoff;

template <class Items, class Predicate>
void erase_where(Items& items, Predicate predicate) {
  items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

void normalise(std::span<Mass> row) {
  TrackedSum sum;
  for (const Mass& entry : row) sum.add(entry.probability);
  for (Mass& entry : row) entry.probability /= sum.value();
}

/// The edges that keep the letter.
Graph inside_blocks(const LetterChain& chain, const support::Job& job) {
  Graph inside;
  for (State state = 0; state < chain.graph.states(); ++state) {
    job.poll();
    for (const State target : chain.graph.successors(state)) {
      if (chain.letter[target] == chain.letter[state]) inside.target.push_back(target);
    }
    inside.close_row();
  }
  return inside;
}

/// With n states, a column c below n is a state inside the stutter block, n + c the state that follows the
/// block, and 2n staying for ever. There is a row for each state, and then one for the long blocks from each
/// state that can begin a block.
class StutterReducer {
 public:
  StutterReducer(const LetterChain& chain, int depth, std::size_t budget, const support::Job& job)
      : chain_(chain), states_(chain.graph.states()), depth_(depth), budget_(budget), job_(job) {}

  StutterReduction reduce() {
    if (kWorkOfVisit * chain_.graph.edges() > budget_) return {StutterReduction::Outcome::over_budget, {}};
    job_.claim(std::size_t{96} * states_ + std::size_t{20} * chain_.graph.edges());
    std::vector<std::uint8_t> begins = block_beginnings();
    if (!may_shrink(begins)) return {};
    for (const Mass& start : chain_.initial) begins[start.state] = 1;
    for (State state = 0; state < states_; ++state) {
      if (begins[state] != 0) blocks_.emplace_hint(blocks_.end(), state, Blocks());
    }
    fill_rows();
    std::feclearexcept(FE_UNDERFLOW);
    if (!follow_short_blocks() || !eliminate_states()) {
      return {work_ > budget_ ? StutterReduction::Outcome::over_budget : StutterReduction::Outcome::useless,
              {}};
    }
    if (std::fetestexcept(FE_UNDERFLOW) != 0) return {};
    users_ = std::vector<Users>();
    return play_out();
  }

 private:
  /// The stutter blocks that begin in one state.
  struct Blocks {
    std::vector<Row> ends_after;  // By the number of further steps inside, below the depth.
    std::size_t long_row = 0;
    double error = 0;  // Bounds |log(p'/p)| of the first `depth` steps.
  };
  /// A letter, the steps left to show it, and the column where the block ends. With no step left, a block
  /// begins.
  using Countdown = std::tuple<Letter, int, State>;

  State forever() const { return 2 * states_; }
  std::size_t most_edges() const { return kGrowth * chain_.graph.edges() + kFreeEdges; }

  /// By state: whether an edge from another letter leads to it.
  std::vector<std::uint8_t> block_beginnings() const {
    auto begins = job_.filled<std::uint8_t>(states_);
    for (State state = 0; state < states_; ++state) {
      for (const State next : chain_.graph.successors(state))
        begins[next] |= chain_.letter[next] != chain_.letter[state] ? 1 : 0;
    }
    return begins;
  }

  /// A block that begins in a strongly connected set of states of one letter can end in every state that
  /// follows that set, and each such pair is an edge of the result. Counting them takes linear time.
  bool may_shrink(const std::vector<std::uint8_t>& begins) const {
    constexpr std::size_t kUsefulGrowth = 2;  // Lumping seldom merges the states of such pairs.
    const Graph& graph = chain_.graph;
    const Graph sets = strongly_connected_components(inside_blocks(chain_, job_), job_).members;
    auto follows = job_.filled<State>(states_, sets.states());
    std::size_t pairs = 0;
    for (State set = 0; set < sets.states(); ++set) {
      job_.poll();
      std::size_t beginnings = 0;
      std::size_t ends = 0;
      for (const State state : sets.successors(set)) {
        beginnings += begins[state];
        for (const State next : graph.successors(state)) {
          if (chain_.letter[next] != chain_.letter[state] && std::exchange(follows[next], set) != set) ++ends;
        }
      }
      pairs += beginnings * ends;
    }
    return pairs <= kUsefulGrowth * graph.edges() + kFreeEdges;
  }

  void fill_rows() {
    rows_.reserve(states_ + blocks_.size());
    errors_.reserve(states_ + blocks_.size());
    for (State state = 0; state < states_; ++state) {
      job_.poll();
      merged_.clear();
      for (Edge edge = chain_.graph.begin(state); edge < chain_.graph.end(state); ++edge) {
        const State target = chain_.graph.target[edge];
        const bool ends = chain_.letter[target] != chain_.letter[state];
        merged_.push_back({target + (ends ? states_ : 0), chain_.probability[edge]});
      }
      merge_by_state(merged_);
      normalise(merged_);
      rows_.emplace_back(merged_.begin(), merged_.end());
      errors_.push_back(merged_.size() > 1 ? chain_.error_of(state) + kErrorOfReading : 0);
    }
  }

  bool follow_short_blocks() {
    if (blocks_.size() == states_) return false;  // Each would stay, as the beginning of a block.
    std::size_t edges = 0;
    for (auto& [state, blocks] : blocks_) {
      Row inside{{state, 1}};
      for (int step = 0; step < depth_ && !inside.empty(); ++step) {
        job_.poll();
        std::vector<Mass>& next = merged_;
        next.clear();
        double of_rows = 0;
        for (const Mass& from : inside) {
          if (errors_[from.state] > 0) of_rows = std::max(of_rows, errors_[from.state] + kUnitRoundoff);
          for (const Mass& to : rows_[from.state])
            next.push_back({to.state, from.probability * to.probability});
        }
        work_ += 4 * next.size();
        blocks.error += of_rows + merge_by_state(next);
        const auto ends = std::partition_point(next.begin(), next.end(),
                                               [&](const Mass& entry) { return entry.state < states_; });
        edges += blocks.ends_after.emplace_back(ends, next.end()).size();
        inside.assign(next.begin(), ends);
        if (work_ > budget_ || edges > most_edges()) return false;
      }
      blocks.long_row = rows_.size();
      rows_.push_back(std::move(inside));
      errors_.push_back(0);
    }
    return true;
  }

  // The state whose removal adds the fewest entries goes first (Markowitz).
  bool eliminate_states() {
    users_.resize(states_);
    for (std::uint32_t row = 0; row < rows_.size(); ++row) {
      for (const Mass& entry : rows_[row]) {
        if (entry.state < states_ && entry.state != row) users_[entry.state].push_back(row);
      }
    }
    using Ranked = std::pair<std::size_t, State>;
    const auto cost = [&](State state) { return users_[state].size() * rows_[state].size(); };
    std::vector<Ranked> all(states_);
    for (State state = 0; state < states_; ++state) all[state] = {cost(state), state};
    std::priority_queue queue(std::greater<>(), std::move(all));
    while (!queue.empty()) {
      job_.poll();
      const auto [ranked_cost, state] = queue.top();
      queue.pop();
      erase_where(users_[state], [&](std::uint32_t user) { return rows_[user].empty(); });
      if (cost(state) > ranked_cost) {
        queue.emplace(cost(state), state);
      } else if (!eliminate(state)) {
        return false;
      }
    }
    return true;
  }

  // Dividing by the sum of the other entries, never by 1 - p, keeps small probabilities accurate.
  bool eliminate(State state) {
    Row pivot = std::move(rows_[state]);
    rows_[state].clear();
    erase_where(pivot, [&](const Mass& entry) { return entry.state == state; });
    if (pivot.empty()) pivot.push_back({forever(), 1});
    normalise(pivot);
    for (const std::uint32_t user : users_[state]) {
      job_.poll();
      work_ += kWorkOfVisit + pivot.size() + rows_[user].size();
      const std::size_t before = rows_[user].size();
      if (work_ > budget_ || added_ > removed_ + kFill * most_edges()) return false;
      substitute(user, state, pivot);
      // Replacing one target by another is exact, unless the row has that one already.
      if (pivot.size() > 1 || rows_[user].size() < before) errors_[user] += kErrorOfSubstitution;
      added_ += rows_[user].size();
      removed_ += before;
    }
    removed_ += pivot.size();
    users_[state].clear();
    return true;
  }

  void substitute(std::uint32_t user, State state, const Row& pivot) {
    Row& row = rows_[user];
    const auto* const used =
        std::partition_point(row.begin(), row.end(), [&](const Mass& entry) { return entry.state < state; });
    assert(used != row.end() && used->state == state);
    const double factor = used->probability;
    row.erase(used);
    merged_.clear();
    const Mass* old = row.begin();
    for (const Mass& entry : pivot) {
      while (old != row.end() && old->state < entry.state) merged_.push_back(*old++);
      double probability = factor * entry.probability;
      if (old != row.end() && old->state == entry.state) {
        probability += (old++)->probability;
      } else if (entry.state < states_ && entry.state != user) {
        users_[entry.state].push_back(user);
      }
      merged_.push_back({entry.state, probability});
    }
    merged_.insert(merged_.end(), old, row.cend());
    row.assign(merged_.begin(), merged_.end());
  }

  State state_of(Letter letter, int steps, State end) {
    Countdown key{letter, steps, end};
    if (end == forever()) {
      key = {letter, 1, end};
    } else if (steps == 0) {
      key = {chain_.letter[end - states_], 0, end};
    }
    const auto [entry, fresh] = numbers_.try_emplace(key, static_cast<State>(countdowns_.size()));
    if (fresh) countdowns_.push_back(key);
    return entry->second;
  }

  StutterReduction play_out() {
    LetterChain reduced;
    for (const Mass& start : chain_.initial) {
      reduced.initial.push_back({state_of(0, 0, states_ + start.state), start.probability});
    }
    while (reduced.letter.size() < countdowns_.size()) {
      job_.poll();
      const Countdown countdown = countdowns_[reduced.letter.size()];
      const Letter letter = std::get<0>(countdown);
      const int steps = std::get<1>(countdown);
      const State end = std::get<2>(countdown);
      const auto add = [&](const Row& ends, int stay) {
        for (const Mass& entry : ends) {
          reduced.graph.target.push_back(state_of(letter, stay, entry.state));
          reduced.probability.push_back(entry.probability);
        }
      };
      if (steps > 0) {
        add({{end, 1}}, steps - 1);
      } else {
        const Blocks& blocks = blocks_.at(static_cast<State>(end - states_));
        for (std::size_t stay = 0; stay < blocks.ends_after.size(); ++stay)
          add(blocks.ends_after[stay], static_cast<int>(stay));
        add(rows_[blocks.long_row], depth_);
      }
      reduced.graph.close_row();
      reduced.letter.push_back(letter);
      if (reduced.graph.edges() > most_edges()) return {};
    }
    bound_errors(reduced);
    return {StutterReduction::Outcome::done, std::move(reduced)};
  }

  // Every rounding of the elimination changed one row of a chain with the same exits, and was charged to that
  // row. So the tree theorem bounds the error of the exits, over the edges that stay inside a block.
  void bound_errors(LetterChain& reduced) {
    std::vector<double> beyond(errors_.begin(), errors_.begin() + states_);
    if (std::any_of(beyond.begin(), beyond.end(), [](double error) { return error > 0; }))
      beyond = heaviest_paths(inside_blocks(chain_, job_), std::move(beyond), job_);
    for (State state = 0; state < reduced.graph.states(); ++state) {
      if (reduced.graph.successors(state).size() == 1) continue;
      const State first = std::get<2>(countdowns_[state]) - states_;
      const Blocks& blocks = blocks_.at(first);
      const double of_long = rows_[blocks.long_row].empty() ? 0 : errors_[blocks.long_row] + beyond[first];
      reduced.raise_error(state, 2 * (blocks.error + of_long), job_);
    }
    reduced.initial_error = chain_.initial_error;
    update_distortion(reduced, job_);
  }

  const LetterChain& chain_;
  State states_;
  int depth_;
  std::size_t budget_;
  const support::Job& job_;
  std::size_t work_ = 0;
  std::size_t added_ = 0;  // Entries of the rows.
  std::size_t removed_ = 0;

  std::vector<Row> rows_;       // Empty once eliminated.
  std::vector<Users> users_;    // By state, the other rows that lead to it.
  std::vector<double> errors_;  // By row: the sum of the distances by which it was changed.
  std::vector<Mass> merged_;
  std::map<State, Blocks> blocks_;
  std::map<Countdown, State> numbers_;
  std::vector<Countdown> countdowns_;
};

}  // namespace

StutterReduction reduce_stutter(const LetterChain& chain, int depth, std::size_t budget,
                                const support::Job& job) {
  return StutterReducer(chain, depth, budget, job).reduce();
}

}  // namespace probspec::model
