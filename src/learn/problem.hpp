// What the learner is given.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "check/checker.hpp"
#include "probspec/learn.hpp"

namespace probspec::learning {

/// Margins this close are equal.
constexpr double kTolerance = 1e-9;
/// Far above the rounding errors of a probability, and far below kTolerance.
constexpr double kNoise = 1e-12;

struct Problem {
  LearnOptions options;
  std::optional<logic::Formula> sketch;  ///< With negations on labels only.
  /// First `options.props`, from which literals are made, then any that only the sketch names.
  std::vector<std::string> propositions;
  std::vector<const model::Chain*> chains;  ///< The positive ones first.
  std::size_t positives = 0;
  std::vector<checking::Labelling> labellings;  ///< By chain, of `propositions`.
};

}  // namespace probspec::learning
