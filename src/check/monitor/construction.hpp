// The monitor of one operator over its operands' monitors, made state by state as it is asked for.
//
// A chain visits little of the shape, so a candidate that a few chains refute is never built in full.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "check/monitor/implications.hpp"
#include "check/monitor/monitor.hpp"
#include "logic/formula.hpp"

namespace probspec::checking {

/// Open states are numbered from 0. Each can reach a verdict, but maybe only one of the two.
class Construction {
 public:
  Construction(const Shape& shape, const support::Job& job)
      : shape_(shape), job_(job), slots_(kFirstSlots, kUnknown) {}

  /// `op` is temporal or a connective. The operands of a temporal one need a start in every node. Only F, G
  /// and U take a bound.
  void begin(logic::Op op, Monitor left, Monitor right = {}, std::optional<logic::StepBound> bound = {});
  /// From now on, drops each running copy that another makes redundant. That pays over operands with step
  /// bounds, and a construction that grows fast turns it on by itself.
  void compare_copies();

  MonitorState start(Node node);
  MonitorState step(MonitorState open, Move move) {
    const MonitorState known = rows_[states_[open].row + move];
    return known != kUnknown ? known : expand(open, move);
  }

  /// Makes every state that can be reached from the first `starts.size()` nodes, and writes where those
  /// start.
  void complete(std::span<MonitorState> starts);
  const Shape& shape() const { return shape_; }
  MonitorState states() const { return static_cast<MonitorState>(states_.size()); }
  Node node(MonitorState open) const { return states_[open].node; }
  std::span<const MonitorState> row(MonitorState open) const {
    return {&rows_[states_[open].row], states_[open].moves};
  }

 private:
  static constexpr MonitorState kUnknown = -3;
  /// A tail that starts further copies. Under a step bound it is kGoOn less the number of the next step.
  static constexpr MonitorState kGoOn = -4;
  static constexpr std::size_t kFirstSlots = 256;

  struct OpenState {
    Node node;
    Move moves;
    std::uint32_t row;
    std::uint32_t key;  // In keys_.
    std::uint32_t key_length;
    std::uint32_t slot;
  };

  void complete_product(std::span<MonitorState> starts);
  MonitorState expand(MonitorState open, Move move);
  MonitorState joined(Node node, MonitorState left, MonitorState right);
  MonitorState delayed(Node node);
  MonitorState advanced(OpenState from, Move move, Node to);
  bool enlist(MonitorState state, bool is_guard);
  void start_copies(Node node);
  bool start_counted_copies(Node node);
  void drop_redundant_copies(Node node);
  MonitorState close_list(Node node);
  MonitorState bottom_verdict(std::uint32_t bottom);
  MonitorState intern(Node node, std::span<const MonitorState> key);
  MonitorState add_state(Node node, std::span<const MonitorState> key, std::uint32_t slot);
  std::uint32_t find_slot(Node node, std::span<const MonitorState> key) const;

  const Shape& shape_;
  const support::Job& job_;
  logic::Op op_ = logic::Op::conjunction;
  Monitor left_;
  Monitor right_;            // The goal of F, G and U.
  MonitorState wins_ = kNo;  // The verdict of one operand, or one copy of the goal, that decides.
  std::optional<logic::StepBound> bound_;
  std::optional<Implications> among_goals_;  // Set while copies are compared.
  std::optional<Implications> among_guards_;

  std::vector<OpenState> states_;
  std::vector<MonitorState> rows_;
  std::vector<MonitorState> keys_;
  std::vector<MonitorState> slots_;
  std::vector<MonitorState> list_;
  std::vector<MonitorState> bottom_verdicts_;  // By bottom component.
};

}  // namespace probspec::checking
