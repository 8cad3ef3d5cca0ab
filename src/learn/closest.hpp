// What to show when there is no answer: the small atoms that come nearest to being one.
#pragma once

#include <optional>

#include "learn/draft.hpp"
#include "learn/enumerator.hpp"

namespace probspec::learning {

/// What it has found stays valid if the sample is reduced further.
class Closest {
 public:
  static constexpr int kLargestSize = 5;

  explicit Closest(const Problem& problem);

  /// Looks at the sizes up to `searched_size`, and 5 at most, for as long as each is likely to take under
  /// `seconds`.
  void catch_up(int searched_size, double seconds, Workshop& workshop, const Enumerator& enumerator);
  /// Whether no atom can do better: each pair of equal chains costs an error.
  bool is_final(const Sample& sample) const;
  /// Verifies what it has found since the last time, and puts it into the result.
  void publish(Result& result, support::Job& job);

 private:
  std::optional<Draft> best_of(int size, const Rules& rules, Score& bar, Workshop& workshop,
                               const Enumerator& enumerator) const;

  const Problem& problem_;
  int size_ = 0;
  Score fewest_errors_;
  Score widest_;
  std::optional<Draft> closest_;
  std::optional<Draft> near_miss_;
};

}  // namespace probspec::learning
