// Monitors: LTL formulas as deterministic automata over a shape.
//
// On a fair path any formula is settled after finitely many steps, so two sinks, yes and no, stand in for an
// acceptance condition, and a formula's probability is that of reaching yes (docs/theory.md, Theorem 2). A
// finished monitor is minimal and numbered breadth first, and each of its open states belongs to one node and
// can reach both sinks. Equal monitors mean formulas that agree on every fair path from each of their start
// nodes.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "check/monitor/shape.hpp"

namespace probspec::checking {

/// A verdict, or an open state if not negative.
using MonitorState = std::int32_t;
constexpr MonitorState kNo = -1;
constexpr MonitorState kYes = -2;

constexpr bool is_open(MonitorState state) {
  return state >= 0;
}

constexpr MonitorState opposite(MonitorState verdict) {
  return kNo + kYes - verdict;
}

/// First the state on starting in each node (all of them, or only the roots), then a row for each open state
/// with its successor on each move. An open state is the offset of its row.
using MonitorWords = std::vector<MonitorState>;

class Monitor {
 public:
  Monitor() = default;
  Monitor(std::span<const MonitorState> words) : words_(words) {}
  Monitor(const MonitorWords& words) : words_(words) {}

  MonitorState start(Node node) const { return words_.data()[node]; }
  MonitorState step(MonitorState open, Move move) const { return words_.data()[open + move]; }
  MonitorState follow(MonitorState state, Move move) const {
    return is_open(state) ? step(state, move) : state;
  }
  std::span<const MonitorState> words() const { return words_; }

  /// Whether it gives one verdict from the start, wherever it starts.
  bool is_constant() const;
  std::uint64_t hash() const;
  bool operator==(const Monitor& other) const;

 private:
  std::span<const MonitorState> words_;
};

MonitorWords constant_monitor(const Shape& shape, bool value);
MonitorWords literal_monitor(const Shape& shape, const std::function<bool(model::Letter)>& holds);
MonitorWords negated(Monitor monitor);
/// The part that these start nodes reach, numbered afresh: a start for each of them, and then the rows. A
/// part of a minimal monitor is minimal, so equal parts mean formulas that agree on every fair path from
/// there.
MonitorWords restricted(Monitor monitor, const Shape& shape, std::span<const Node> starts);

}  // namespace probspec::checking
