// Probabilistic bisimulation. Bisimilar states give every set of words the same probability, so every formula
// too.
#pragma once

#include <cstdint>

#include "model/letter_chain.hpp"

namespace probspec::model {

/// The quotient. Probabilities that agree to 44 bits count as equal, since sums in another order differ.
LetterChain lumped(const LetterChain& chain, const support::Job& job);

/// Equal for two lumped chains that differ only in the numbering of their states.
std::uint64_t fingerprint(const LetterChain& chain);

bool bisimilar(const LetterChain& first, const LetterChain& second, const support::Job& job);

}  // namespace probspec::model
