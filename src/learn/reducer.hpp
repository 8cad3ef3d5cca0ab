// Reduces the given chains and logs to what the formulas of the search can tell apart.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "learn/problem.hpp"
#include "learn/reduced_sample.hpp"

namespace probspec::learning {

class Reducer {
 public:
  /// Takes the first `chains` of the problem. It lumps each and reduces its stutter, or puts that off.
  Reducer(const Problem& problem, std::size_t chains, support::Job& job);

  /// Tries again the reductions that were put off, now that the search has tried so many candidates without
  /// them. Returns whether the sample may have shrunk. It goes by counts, not time, so every run does the
  /// same.
  bool reduce_further(std::uint64_t candidates);
  /// Makes the reductions that were put off only because there are many chains. Returns whether the sample
  /// may have shrunk.
  bool reduce_now();
  ReducedSample sample() const;

 private:
  /// With its equal states or episodes merged, unless that is put off.
  Behaviour merged_within(std::size_t chain, std::vector<model::Letter> letters);
  bool lump_if_put_off(std::size_t chain);
  bool reduce_stutter(std::size_t chain, std::size_t work_per_edge);

  const Problem& problem_;
  support::Job& job_;
  LetterTable holds_;
  std::vector<Behaviour> reduced_;
  std::vector<Behaviour> timed_;       // Under deadlines.
  std::vector<std::uint8_t> put_off_;  // The stutter reduction.
  std::vector<std::uint8_t> unlumped_;
  std::size_t work_per_edge_;
  std::uint64_t least_candidates_;  // Before any stutter is reduced.
};

}  // namespace probspec::learning
