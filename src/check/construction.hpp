// The monitor of one operator over its operands' monitors, made state by state as it is asked for.
//
// A chain visits little of the shape, so a candidate that a few chains refute is never built in full.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "check/monitor.hpp"
#include "logic/formula.hpp"

namespace probspec::checking {

/// Open states are numbered from 0. Each can reach a verdict, but maybe only one of the two.
class Construction {
 public:
  Construction(const Shape& shape, const support::Job& job)
      : shape_(shape), job_(job), slots_(kFirstSlots, kUnknown) {}

  /// `op` is temporal or a connective. The operands of a temporal one need a start in every node.
  void begin(logic::Op op, Monitor left, Monitor right = {});

  Watch start(Node node);
  Watch step(Watch open, Move move) {
    const Watch known = rows_[states_[open].row + move];
    return known != kUnknown ? known : expand(open, move);
  }

  /// Makes every state that can be reached from the first `starts.size()` nodes, and writes where those
  /// start.
  void complete(std::span<Watch> starts);
  const Shape& shape() const { return shape_; }
  Watch states() const { return static_cast<Watch>(states_.size()); }
  Node node(Watch open) const { return states_[open].node; }
  std::span<const Watch> row(Watch open) const { return {&rows_[states_[open].row], states_[open].moves}; }

 private:
  static constexpr Watch kUnknown = -3;
  static constexpr Watch kGoOn = -4;
  static constexpr std::size_t kFirstSlots = 256;

  struct OpenState {
    Node node;
    Move moves;
    std::uint32_t row;
    std::uint32_t key;  // In keys_.
    std::uint32_t key_length;
    std::uint32_t slot;
  };

  Watch expand(Watch open, Move move);
  Watch joined(Node node, Watch left, Watch right);
  Watch delayed(Node node);
  Watch advanced(OpenState from, Move move, Node to);
  bool enlist(Watch watch, bool is_guard);
  Watch close_list(Node node);
  Watch fate(std::uint32_t bottom);
  Watch intern(Node node, std::span<const Watch> key);
  Watch add_state(Node node, std::span<const Watch> key, std::uint32_t slot);
  std::uint32_t find_slot(Node node, std::span<const Watch> key) const;

  const Shape& shape_;
  const support::Job& job_;
  logic::Op op_ = logic::Op::conjunction;
  Monitor left_;
  Monitor right_;     // The goal of F, G and U.
  Watch wins_ = kNo;  // The verdict of one operand, or one copy of the goal, that decides.

  std::vector<OpenState> states_;
  std::vector<Watch> rows_;
  std::vector<Watch> keys_;
  std::vector<Watch> slots_;
  std::vector<Watch> list_;
  std::vector<Watch> fates_;  // By bottom component.
};

}  // namespace probspec::checking
