// Whether one candidate, as an atom, beats the incumbent, found with as little work as can be.
//
// A score is a minimum over the instances, and rises with the values of the positive ones and falls with
// those of the negative ones. So leaving instances out, or taking the favourable end of bounds on their
// probabilities, can only flatter a candidate. The filter goes from cheap bounds to exact values, each time
// through the instances that refuted recent candidates first, and stops as soon as even the flattering score
// falls short.
#pragma once

#include <array>
#include <vector>

#include "learn/context.hpp"
#include "learn/score/classes.hpp"

namespace probspec::learning {

struct Hit {
  Candidate candidate;
  Sign sign = 1;
  Split split;
};

/// For one thread, and one set of instances.
class alignas(64) CandidateFilter {
 public:
  CandidateFilter(SearchContext& context, unsigned worker, const Classes& classes,
                  std::vector<InstanceId> order, const Rules& rules);

  /// Sets those of the size in hand. Either may be null.
  void use(const Intervals* intervals, TemporalBounds* temporal_bounds) {
    intervals_ = intervals;
    temporal_bounds_ = temporal_bounds;
  }
  /// False if bounds show that a nested candidate does not beat `incumbent`. It needs no engine that nests.
  bool may_beat(const Candidate& nested, const Score& incumbent);
  /// Likewise for the candidate as the right operand of these batches.
  bool may_beat_when_joined(const Candidate& candidate, const Batches& joins, const Score& incumbent);
  /// Appends a hit for each relation with which the candidate beats `incumbent`.
  void run(const Candidate& candidate, const Score& incumbent, std::vector<Hit>& hits);
  std::vector<InstanceId> order() const;

 private:
  /// An instance, and what is known of the candidate on it.
  struct Place : Instance {
    InstanceId id;
    Interval known;  // `high` counts where a high value is wanted, and `low` elsewhere.
  };

  /// By class: the least `high` and the greatest `low` so far.
  struct Extremes {
    std::array<double, 2> least{1, 1};
    std::array<double, 2> greatest{0, 0};

    void add(bool positive, Interval value) {
      const auto widen = [&](double& low, double& high) {
        low = std::min(low, value.high);
        high = std::max(high, value.low);
      };
      // With constant indices all four stay in registers.
      positive ? widen(least[1], greatest[1]) : widen(least[0], greatest[0]);
    }
  };

  Interval flattered(Member member, Interval bounds) const {
    return intervals_ == nullptr ? bounds : intervals_->at_best(member, bounds);
  }
  bool can_split(const Extremes& extremes, double margin) const;
  Interval stored_bounds(const Subformula& formula, Member member);
  Interval operand_bounds(const Candidate& candidate, Member member);
  bool survives_temporal_bounds(const Candidate& candidate, const Score& incumbent, Extremes& extremes);
  bool wins_duel(const Candidate& candidate, double margin, Extremes& extremes);
  template <class Measure>
  bool survives(std::size_t places, const Score& incumbent, Extremes& extremes, Measure measure);
  template <class Measure>
  bool survives_with_errors(std::size_t places, const Score& incumbent, Measure measure);
  Split split_of_first(std::size_t places, Sign sign);
  void add_hits(const Candidate& candidate, const Score& incumbent, std::vector<Hit>& hits);
  void run_family(const Candidate& family, const Score& incumbent, std::vector<Hit>& hits);
  void promote(std::size_t place);

  Evaluator& evaluator_;
  const Deadlines* deadlines_;
  const Intervals* intervals_ = nullptr;
  TemporalBounds* temporal_bounds_ = nullptr;
  bool duels_;
  int rounds_;
  Rules rules_;
  std::vector<Place> places_;   // The likeliest refuters first.
  std::uint64_t tried_ = 0;     // Candidates since the first two places changed,
  std::uint64_t escapes_ = 0;   // and how many of them a later place had to refute.
  std::vector<double> values_;  // By instance: the candidate's probability.
  std::array<std::vector<Weighted>, 2> sides_;
};

}  // namespace probspec::learning
