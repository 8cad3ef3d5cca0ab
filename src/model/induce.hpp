// The chain that a policy makes of an MDP. Its states are pairs of a state and the policy's memory.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "model/mdp.hpp"

namespace probspec::model {

struct Move {
  Action action = 0;
  ProbabilityId probability = ProbabilityPool::kOne;  ///< Or kNever.
  std::uint64_t next_memory = 0;
  std::size_t line = 0;  ///< In the policy's file, if it has one.
};

struct Controller {
  /// Appends the moves for a state that has choices, or none to have it take its only one.
  std::function<void(const std::uint64_t* state, std::uint64_t memory, std::span<const Action> enabled,
                     std::vector<Move>& moves)>
      decide;
  std::uint64_t initial_memory = 0;
  std::vector<std::string> memory_names;  ///< If not empty, every memory must have one.
  std::string path;                       ///< For errors.
};

/// Builds only what the controller reaches. Its probabilities are of the builder's pool.
Chain induce(const Mdp& mdp, const Controller& controller, ChainBuilder& builder, support::Job& job);

/// Every state that any policy reaches, ordered by the values of the variables, as PRISM numbers them.
Successors numbered_states(const Mdp& mdp, support::Job& job);

}  // namespace probspec::model
