// What the learner is given.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "check/checker.hpp"
#include "logic/proposition.hpp"
#include "probspec/learn.hpp"

namespace probspec::learning {

/// Margins this close are equal.
constexpr double kTolerance = 1e-9;
/// Far above the rounding errors of a probability on a small chain, and far below kTolerance.
constexpr double kNoise = 1e-12;

struct Problem {
  LearnOptions options;
  std::optional<logic::Formula> sketch;  ///< With negations on propositions only.
  /// First those from which literals are made, then any that only the sketch names.
  std::vector<logic::Proposition> propositions;
  std::size_t free_propositions = 0;     ///< How many are of the first kind.
  std::size_t counted_propositions = 0;  ///< The p of T(s), which a search over fewer of them keeps.

  std::vector<Chain> chains;  ///< The positive ones, the negative ones, and then the unlabelled ones.
  std::size_t positives = 0;
  std::size_t labelled = 0;  ///< The positive and the negative ones.
  std::size_t logs = 0;      ///< Among the labelled ones.
  /// By chain and proposition: its states or steps; null if it holds nowhere.
  std::vector<std::vector<const support::Bitset*>> truth;
  /// By chain: where the names of printed formulas hold, found again from those names alone.
  std::function<std::vector<checking::Labelling>(const std::vector<const logic::Formula*>&)> resolve;

  /// By labelled chain: whether it is positive.
  std::vector<bool> given_dealing() const {
    std::vector<bool> positive(labelled);
    std::fill_n(positive.begin(), positives, true);
    return positive;
  }
  bool has_intervals() const { return logs > 0 && options.confidence > 0; }
};

}  // namespace probspec::learning
