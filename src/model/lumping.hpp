// Probabilistic bisimulation (Larsen and Skou). Bisimilar states give every set of words the same
// probability, so every formula too.
//
// Probabilities that agree to 44 bits count as equal, since 0.1 + 0.2 and 0.3 differ as doubles. What that
// can cost is measured and added to the chain's distortion.
#pragma once

#include <cstdint>
#include <optional>

#include "model/letter_chain.hpp"

namespace probspec::model {

/// The quotient. Where merging nearly equal rows would more than double the distortion, and add over 1e-12,
/// only equal rows are merged.
LetterChain lumped(const LetterChain& chain, const support::Job& job);

/// Equal for two lumped chains that differ only in the numbering of their states.
std::uint64_t fingerprint(const LetterChain& chain);

/// For two chains that are bisimilar, the distortion of `first` when it stands for both; else nothing. Unless
/// they are equal, it also gives nothing if `first` is not lumped.
std::optional<double> joint_distortion(const LetterChain& first, const LetterChain& second,
                                       const support::Job& job);

}  // namespace probspec::model
