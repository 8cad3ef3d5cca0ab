// Builds the monitor of one operator from those of its operands; docs/theory.md has the proofs and an
// example.
//
// `&` and `|` are products, and X delays its operand by a step.
//
// `guard U goal` unfolds to goal₀ | (guard₀ & (goal₁ | (guard₁ & ...))), where the index is the step at which
// the operand is evaluated. So at each step it starts a copy of the goal's monitor and then one of the
// guard's. Its state is the list of the copies still running, in that order, and a tail that stands for the
// rest of the unfolding: a verdict, or "go on" while more copies are to be started. A goal that says yes or a
// guard that says no drops the copies after it and becomes the tail; a copy with the other verdict just
// leaves. A copy in the same state as an earlier one of its kind can never decide first, so lists are finite.
// F has no guard, and G is F with yes and no swapped.
//
// Under a step bound the tail also counts the steps: goals start only inside the window, and at its end the
// tail becomes a verdict. Copies of such a monitor differ in their counters, and there would be 2^k lists of
// them; but a copy that decides only when an earlier one does is dropped too, which leaves one copy of `F<=k
// b`.
#include "check/monitor/construction.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <limits>

#include "support/hash.hpp"

namespace probspec::checking {

using logic::Op;

namespace {

// List entries are twice a state, plus one for a guard, and must fit a MonitorState.
constexpr std::size_t kMostWords = std::numeric_limits<MonitorState>::max() / 4;

// Copies are compared once a list is this long, or the rows outgrow the operands' by this factor.
constexpr std::size_t kLongList = 10;
constexpr std::size_t kFastGrowth = 8;
constexpr std::size_t kFewWords = 4096;

constexpr bool is_guard(MonitorState entry) {
  return (entry & 1) != 0;
}

}  // namespace

void Construction::begin(Op op, Monitor left, Monitor right, std::optional<logic::StepBound> bound) {
  assert(logic::is_temporal(op) || logic::is_connective(op));
  assert(!bound || (logic::is_temporal(op) && op != Op::next));
  bound_ = bound;
  among_goals_.reset();
  among_guards_.reset();
  for (const OpenState& state : states_) slots_[state.slot] = kUnknown;
  states_.clear();
  rows_.clear();
  keys_.clear();
  op_ = op;
  left_ = left;
  right_ = op == Op::eventually || op == Op::always ? left : right;
  wins_ = op == Op::conjunction || op == Op::always ? kNo : kYes;
  if (!logic::is_connective(op)) bottom_verdicts_.assign(shape_.bottom_nodes.states(), kUnknown);
}

void Construction::compare_copies() {
  if (logic::is_connective(op_) || op_ == Op::next || among_goals_) return;
  if (op_ == Op::until) among_guards_.emplace(shape_, left_, job_);
  among_goals_.emplace(shape_, right_, job_);
}

[[gnu::always_inline]] inline MonitorState Construction::joined(Node node, MonitorState left,
                                                                MonitorState right) {
  if (left == wins_ || right == wins_) return wins_;
  if (!is_open(left) && !is_open(right)) return left;
  return intern(node, std::array{left, right});
}

MonitorState Construction::start(Node node) {
  if (logic::is_connective(op_)) return joined(node, left_.start(node), right_.start(node));
  if (op_ == Op::next) return delayed(node);
  if (!bound_ && shape_.bottom[node] != Shape::kTransient) {
    if (const MonitorState verdict = bottom_verdict(shape_.bottom[node]); verdict != kGoOn) return verdict;
  }
  list_.clear();
  list_.push_back(kGoOn);
  return close_list(node);
}

MonitorState Construction::expand(MonitorState open, Move move) {
  const OpenState from = states_[open];
  assert(move < from.moves);
  const MonitorState next = advanced(from, move, shape_.graph.target[shape_.graph.begin(from.node) + move]);
  return rows_[from.row + move] = next;
}

inline MonitorState Construction::advanced(OpenState from, Move move, Node to) {
  const MonitorState* key = keys_.data() + from.key;
  if (logic::is_connective(op_)) return joined(to, left_.follow(key[0], move), right_.follow(key[1], move));
  if (op_ == Op::next) {
    const MonitorState inner = from.key_length == 0 ? left_.start(to) : left_.step(key[0], move);
    return is_open(inner) ? intern(to, std::array{inner}) : inner;
  }
  list_.clear();
  list_.push_back(key[0]);
  for (std::uint32_t at = 1; at < from.key_length; ++at) {
    const Monitor& copy = is_guard(key[at]) ? left_ : right_;
    if (!enlist(copy.step(key[at] / 2, move), is_guard(key[at]))) break;
  }
  return close_list(to);
}

// The start of `X φ`, which is a verdict already if φ starts with that verdict in every successor.
MonitorState Construction::delayed(Node node) {
  const auto successors = shape_.graph.successors(node);
  const MonitorState first = left_.start(successors.front());
  const auto agrees = [&](Node next) { return left_.start(next) == first; };
  if (!is_open(first) && std::all_of(successors.begin(), successors.end(), agrees)) return first;
  return intern(node, {});
}

// Appends a copy to the list, or makes it the tail if it decides. Returns whether later copies still matter.
[[gnu::always_inline]] inline bool Construction::enlist(MonitorState state, bool guard) {
  if (is_open(state)) {
    const MonitorState entry = 2 * state + (guard ? 1 : 0);
    if (std::find(list_.begin() + 1, list_.end(), entry) == list_.end()) list_.push_back(entry);
    return true;
  }
  if (state != (guard ? kNo : wins_)) return true;
  list_[0] = state;
  return false;
}

[[gnu::always_inline]] inline void Construction::start_copies(Node node) {
  if (bound_ && start_counted_copies(node)) return;
  if (shape_.bottom[node] != Shape::kTransient) {
    if (const MonitorState verdict = bottom_verdict(shape_.bottom[node]); verdict != kGoOn) {
      list_[0] = verdict;
      return;
    }
  }
  if (enlist(right_.start(node), false) && op_ == Op::until) enlist(left_.start(node), true);
}

// Returns false once a window with no end has opened: the counter then stops, and the bound no longer
// matters.
bool Construction::start_counted_copies(Node node) {
  const auto step = static_cast<std::uint32_t>(kGoOn - list_[0]);
  if (!bound_->last && step == bound_->first) return false;
  const MonitorState loses = opposite(wins_);
  if (shape_.bottom[node] != Shape::kTransient && bottom_verdict(shape_.bottom[node]) == loses) {
    list_[0] = loses;
    return true;
  }
  const bool closes = step == bound_->last;
  list_[0] = closes ? loses : list_[0] - 1;
  if (step >= bound_->first && !enlist(right_.start(node), false)) return true;
  if (op_ == Op::until && !closes) enlist(left_.start(node), true);
  return true;
}

// A copy is redundant if another of its kind decides whenever it does, and no copy of the other kind could
// come in between: the other is earlier, or later with only that kind between them.
void Construction::drop_redundant_copies(Node node) {
  for (std::size_t at = list_.size(); at-- > 1;) {
    const bool guard = is_guard(list_[at]);
    Implications& implications = guard ? *among_guards_ : *among_goals_;
    for (std::size_t other = 1; other < list_.size(); ++other) {
      const bool same_kind = is_guard(list_[other]) == guard;
      if (!same_kind && other > at) break;
      if (!same_kind || other == at) continue;
      if (!implications.implies(node, list_[at] / 2, list_[other] / 2, guard ? kNo : wins_)) continue;
      list_.erase(list_.begin() + static_cast<std::ptrdiff_t>(at));
      break;
    }
  }
}

// Starts this step's copies, brings the list into its normal form, and returns its state.
MonitorState Construction::close_list(Node node) {
  if (list_[0] <= kGoOn) start_copies(node);
  if (list_.size() > 2) {
    if (list_.size() > kLongList ||
        rows_.size() > kFewWords + kFastGrowth * (left_.words().size() + right_.words().size()))
      compare_copies();
    if (among_goals_) drop_redundant_copies(node);
  }
  const MonitorState tail = list_[0];
  if (tail > kGoOn) {
    // A last copy that can only give the tail's own verdict changes nothing.
    while (list_.size() > 1 && (is_guard(list_.back()) ? kNo : wins_) == tail) list_.pop_back();
    if (list_.size() == 1) return tail;
  }
  // Neighbours of one kind give the same verdict, so their order does not matter.
  for (std::size_t at = 2; at < list_.size(); ++at) {
    for (std::size_t to = at;
         to > 1 && is_guard(list_[to]) == is_guard(list_[to - 1]) && list_[to] < list_[to - 1]; --to) {
      std::swap(list_[to], list_[to - 1]);
    }
  }
  return intern(node, list_);
}

// The verdict of an unbounded operator that starts in this bottom component, or kGoOn if it depends on the
// path. A fair path takes every finite path there, so if the goal can win from any node, some copy will; that
// decides unless a guard can fail before. And if one can, a goal wins or a guard fails, so no list goes on
// for ever.
MonitorState Construction::bottom_verdict(std::uint32_t bottom) {
  MonitorState& known = bottom_verdicts_[bottom];
  if (known != kUnknown) return known;
  const auto nodes = shape_.bottom_nodes.successors(bottom);
  const auto can_win = [&](Node node) { return right_.start(node) != opposite(wins_); };
  const auto can_fail = [&](Node node) { return right_.start(node) != kYes && left_.start(node) != kYes; };
  if (std::none_of(nodes.begin(), nodes.end(), can_win)) return known = opposite(wins_);
  return known = op_ == Op::until && std::any_of(nodes.begin(), nodes.end(), can_fail) ? kGoOn : wins_;
}

inline std::uint32_t Construction::find_slot(Node node, std::span<const MonitorState> key) const {
  std::uint64_t hash = support::mix(1, node);
  for (const MonitorState word : key) hash = support::mix(hash, static_cast<std::uint32_t>(word));
  for (;; ++hash) {
    const auto slot = static_cast<std::uint32_t>(hash & (slots_.size() - 1));
    if (slots_[slot] == kUnknown) return slot;
    const OpenState& known = states_[slots_[slot]];
    if (known.node != node || known.key_length != key.size()) continue;
    std::size_t same = 0;
    while (same < key.size() && key[same] == keys_[known.key + same]) ++same;
    if (same == key.size()) return slot;
  }
}

inline MonitorState Construction::intern(Node node, std::span<const MonitorState> key) {
  const std::uint32_t slot = find_slot(node, key);
  return slots_[slot] != kUnknown ? slots_[slot] : add_state(node, key, slot);
}

MonitorState Construction::add_state(Node node, std::span<const MonitorState> key, std::uint32_t slot) {
  const Move moves = shape_.graph.end(node) - shape_.graph.begin(node);
  if (rows_.size() + keys_.size() > kMostWords) throw Stopped(StopReason::memory);
  job_.poll();
  job_.grow(states_);
  job_.grow(rows_, moves);
  job_.grow(keys_, key.size());
  slots_[slot] = states();
  states_.push_back({node, moves, static_cast<std::uint32_t>(rows_.size()),
                     static_cast<std::uint32_t>(keys_.size()), static_cast<std::uint32_t>(key.size()), slot});
  for (Move move = 0; move < moves; ++move) rows_.push_back(kUnknown);
  for (const MonitorState word : key) keys_.push_back(word);
  if (2 * states_.size() > slots_.size()) {
    slots_ = job_.filled<MonitorState>(4 * slots_.size(), kUnknown);
    for (MonitorState open = 0; open < states(); ++open) {
      job_.poll();
      OpenState& state = states_[open];
      state.slot = find_slot(state.node, {keys_.data() + state.key, state.key_length});
      slots_[state.slot] = open;
    }
  }
  return states() - 1;
}

void Construction::complete(std::span<MonitorState> starts) {
  if (logic::is_connective(op_)) return complete_product(starts);
  for (Node node = 0; node < starts.size(); ++node) starts[node] = start(node);
  for (MonitorState open = 0; open < states(); ++open) {
    job_.poll();
    const OpenState from = states_[open];
    const Node* targets = shape_.graph.successors(from.node).data();
    for (Move move = 0; move < from.moves; ++move) {
      if (rows_[from.row + move] != kUnknown) continue;
      const MonitorState next = advanced(from, move, targets[move]);
      rows_[from.row + move] = next;
    }
  }
}

// Most of what a search builds in full is `&` and `|`.
void Construction::complete_product(std::span<MonitorState> starts) {
  const Monitor left = left_;
  const Monitor right = right_;
  for (Node node = 0; node < starts.size(); ++node)
    starts[node] = joined(node, left.start(node), right.start(node));
  for (MonitorState open = 0; open < states(); ++open) {
    const OpenState from = states_[open];
    const Node* targets = shape_.graph.successors(from.node).data();
    const MonitorState in_left = keys_[from.key];
    const MonitorState in_right = keys_[from.key + 1];
    job_.poll();
    for (Move move = 0; move < from.moves; ++move) {
      const MonitorState next =
          joined(targets[move], left.follow(in_left, move), right.follow(in_right, move));
      rows_[from.row + move] = next;
    }
  }
}

}  // namespace probspec::checking
