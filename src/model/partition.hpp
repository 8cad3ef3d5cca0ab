// Partition refinement by signatures, after Jacobs and Wißmann, "Fast coalgebraic bisimilarity minimization".
//
// Only states with a successor that changed its block are looked at again, and the largest part of a split
// block keeps its number, so a state changes its block at most log n times. Signatures are always summed
// afresh: the classic algorithms subtract weights, which loses small probabilities.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "model/graph.hpp"

namespace probspec::model {

using Block = std::uint32_t;

struct Partition {
  std::vector<Block> block;           ///< By state; blocks are numbered in the order of their first states.
  std::vector<State> representative;  ///< By block, its first state.
};

/// Appends what a state's moves look like under the blocks. It must name every block that the state leads to.
using Signature = std::function<void(State, const std::vector<Block>&, std::vector<std::uint32_t>&)>;

/// The coarsest partition in which the states of a block have one colour and one signature. On the rare graph
/// whose long rows would make this quadratic, every state gets a block of its own, which is always sound.
Partition refine(const Graph& graph, const std::vector<std::uint32_t>& colours, const Signature& signature,
                 const support::Job& job);

}  // namespace probspec::model
