// Probabilities as files and callers give them: checked, and kept exactly as written.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/lines.hpp"
#include "model/probability_pool.hpp"

namespace probspec::formats {

/// Stands for a probability of 0, which no pool holds.
constexpr model::ProbabilityId kZero = model::kNever;

/// Why this is no probability, if so. One above 1 is left to the sum of its row, and one that
/// model::is_negligible() to ProbabilityPool::given().
std::optional<std::string> probability_fault(double value);

/// Whether each is 1 as nearly as a rounded table gets, or 0 for a state without a move; not all may be 0.
bool are_sums_of_distributions(std::span<const double> sums);
/// What to add to the error about a row's sum: advice to transpose if these sums show the need, else nothing.
std::string transpose_hint(std::span<const double> column_sums);

/// Enters a decimal or a fraction into the pool, or gives kZero. Throws InputError, without a file.
model::ProbabilityId parse_probability(std::string_view text, model::ProbabilityPool& pool);

/// The same for the words of one source, which has few distinct ones as a rule.
class ProbabilityReader {
 public:
  explicit ProbabilityReader(model::ProbabilityPool& pool) : pool_(pool) {}

  /// Takes the next word of the line.
  model::ProbabilityId read(io::Lines& lines);

 private:
  struct Known {
    std::string_view text;
    model::ProbabilityId id = kZero;
  };

  model::ProbabilityPool& pool_;
  std::array<Known, 256> known_;
};

}  // namespace probspec::formats
