// Turns drafts into answers: each is printed, parsed again, and checked on the unreduced chains.
#pragma once

#include <vector>

#include "learn/draft.hpp"

namespace probspec::learning {

/// Every chain not listed as misjudged is proven to have more than `delta` / 2 of room. A draft that fails is
/// a fault of the search, and throws std::logic_error. Answer::minimal is left false.
std::vector<Answer> verify(const std::vector<Draft>& drafts, double delta, int max_errors,
                           const Problem& problem, support::Job& job);

}  // namespace probspec::learning
