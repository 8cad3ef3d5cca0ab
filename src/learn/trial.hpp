// Whether one candidate, as an atom, beats a score, found with as few solves as can be.
//
// Some of the chains, or bounds on their probabilities, can only flatter a candidate. So the trial goes
// through the chains, those that refuted recent candidates first, and stops as soon as even that flattering
// score falls short.
#pragma once

#include <array>
#include <vector>

#include "learn/evaluator.hpp"
#include "learn/split.hpp"

namespace probspec::learning {

struct Hit {
  Candidate candidate;
  Sign sign = 1;
  Split split;
};

/// For one thread, and one set of chains.
class alignas(64) Trial {
 public:
  Trial(const Sample& sample, Evaluator& evaluator, std::vector<ChainId> order, const Rules& rules);

  /// Appends a hit for each relation with which the candidate beats `bar`.
  void run(const Candidate& candidate, const Score& bar, std::vector<Hit>& hits);
  const std::vector<ChainId>& order() const { return order_; }

 private:
  struct Interval {
    double low, high;
  };
  /// By class: the least upper and the greatest lower bound so far.
  struct Extremes {
    std::array<double, 2> least{1, 1};
    std::array<double, 2> greatest{0, 0};
  };

  Interval bounds(const Candidate& candidate, ChainId chain);
  template <class Measure>
  bool survives_without_errors(std::size_t chains, double margin, Extremes& extremes, Measure measure);
  template <class Measure>
  bool survives_with_errors(std::size_t chains, const Score& bar, Measure measure);
  Split split_of_first(std::size_t chains, Sign sign);
  void promote(std::size_t place);

  const Sample& sample_;
  Evaluator& evaluator_;
  std::vector<ChainId> order_;
  Rules rules_;
  std::vector<Interval> known_;  // By place in the order.
  std::array<std::vector<Weighted>, 2> classes_;
};

}  // namespace probspec::learning
