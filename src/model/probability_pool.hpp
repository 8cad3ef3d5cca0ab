// Fills a ProbabilityTable, reusing the entries that it already has.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/probability_table.hpp"

namespace probspec::model {

/// Every number given must be positive and finite.
class ProbabilityPool {
 public:
  static constexpr ProbabilityId kOne = 0;

  ProbabilityPool();

  /// The number whose shortest decimal is this double: right for literals of 15 digits or fewer.
  ProbabilityId decimal(double value);
  /// A decimal or a fraction that support::parse_rational reads, with its value.
  ProbabilityId written(const std::string& text, long double value);
  ProbabilityId sum(ProbabilityId left, ProbabilityId right);
  ProbabilityId product(ProbabilityId left, ProbabilityId right);
  ProbabilityId quotient(ProbabilityId left, ProbabilityId right);

  double value(ProbabilityId id) const { return table_.value[id]; }
  ProbabilityTable take() { return std::move(table_); }

 private:
  template <class Equal>
  ProbabilityId intern(std::uint64_t hash, ProbabilityTable::Recipe recipe, long double value, Equal equal);
  ProbabilityId derived(ProbabilityTable::Recipe recipe, long double value);

  ProbabilityTable table_;
  std::vector<long double> wide_;  // Keeps the rounding of long recipes out of the doubles.
  // A cache by hash, not a full index: a miss only repeats an entry, and millions of distinct values stay
  // cheap.
  std::vector<ProbabilityId> recent_;
};

}  // namespace probspec::model
