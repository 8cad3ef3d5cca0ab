#include "learn/score/filter.hpp"

#include <algorithm>
#include <numeric>

namespace probspec::learning {

using logic::Op;

namespace {
// Bounds from the operands need the operands' probabilities, which pays on the likeliest refuters only.
constexpr std::size_t kBoundedPlaces = 16;
constexpr std::size_t kTemporallyBoundedPlaces = 3;
}  // namespace

CandidateFilter::CandidateFilter(SearchContext& context, unsigned worker, const Classes& classes,
                                 std::vector<InstanceId> order, const Rules& rules)
    : evaluator_(context.evaluator(worker)),
      deadlines_(context.deadlines ? &*context.deadlines : nullptr),
      duels_(context.evaluation.engine->traits.duels),
      rounds_(evaluator_.rounds()),
      rules_(rules),
      values_(classes.size()) {
  for (const InstanceId id : order) places_.push_back({classes[id], id, {}});
  duels_ = duels_ && std::ranges::any_of(places_, &Place::positive) &&
           !std::ranges::all_of(places_, &Place::positive);
}

std::vector<InstanceId> CandidateFilter::order() const {
  std::vector<InstanceId> ids;
  for (const Place& place : places_) ids.push_back(place.id);
  return ids;
}

inline bool CandidateFilter::can_split(const Extremes& extremes, double margin) const {
  const auto is_wide = [&](Sign sign, double accepted, double rejected) {
    return accepted - rejected > margin && rules_.is_likely(sign, accepted);
  };
  return is_wide(1, extremes.least[1], extremes.greatest[0]) ||
         (!rules_.greater_only && is_wide(-1, -extremes.greatest[1], -extremes.least[0]));
}

inline Interval CandidateFilter::stored_bounds(const Subformula& formula, Member member) {
  if (rounds_ > 0) return evaluator_.rough(formula, member);
  const double value = evaluator_.probability(formula, member);
  return {value, value};
}

// `a U b` follows from b, and needs a or b.
[[gnu::always_inline]] inline Interval CandidateFilter::operand_bounds(const Candidate& candidate,
                                                                       Member member) {
  const Interval left = stored_bounds(*candidate.left, member);
  const Interval right = stored_bounds(*candidate.right, member);
  if (candidate.op != Op::until) return joined_bounds(candidate.op, left, right);
  return {right.low, std::min(1.0, left.high + right.high)};
}

// Nearly every candidate meets the first two places, so a change there means solving all operands on another
// member. That pays only if those two let many candidates through; until then a refuter moves up to third
// place.
inline void CandidateFilter::promote(std::size_t place) {
  constexpr std::uint64_t kTriedPerEscape = 16;
  if (place < 2) return;
  const bool leads = ++escapes_ * kTriedPerEscape > tried_;
  if (leads) escapes_ = tried_ = 0;
  const auto refuter = places_.begin() + static_cast<std::ptrdiff_t>(place);
  std::rotate(places_.begin() + (leads ? 0 : 2), refuter, refuter + 1);
  // It takes one instance of each class to close a gap.
  const auto other = std::find_if(places_.begin() + 1, places_.end(),
                                  [&](const Place& one) { return one.positive != places_.front().positive; });
  if (leads && other != places_.end()) std::rotate(places_.begin() + 1, other, other + 1);
}

inline bool CandidateFilter::wins_duel(const Candidate& candidate, double margin, Extremes& extremes) {
  const Place& first = places_.front();
  const Place& second = *std::ranges::find(places_, !first.positive, &Place::positive);
  const std::array<Interval, 2> bounds = evaluator_.duel(candidate, {first.member, second.member}, margin);
  extremes.add(first.positive, flattered(first.member, bounds[0]));
  extremes.add(second.positive, flattered(second.member, bounds[1]));
  return can_split(extremes, margin);
}

template <class Measure>
bool CandidateFilter::survives(std::size_t places, const Score& incumbent, Extremes& extremes,
                               Measure measure) {
  if (incumbent.errors > 0) return survives_with_errors(places, incumbent, measure);
  for (std::size_t at = 0; at < places; ++at) {
    const Place& place = places_[at];
    extremes.add(place.positive, flattered(place.member, measure(place)));
    if (can_split(extremes, incumbent.margin)) continue;
    promote(at);
    return false;
  }
  return true;
}

// Each look takes in half as many instances again, which keeps the sorting linear up to its logarithm.
template <class Measure>
bool CandidateFilter::survives_with_errors(std::size_t places, const Score& incumbent, Measure measure) {
  std::size_t done = 0;
  for (std::size_t goal = 2 * (static_cast<std::size_t>(incumbent.errors) + 1); done < places;
       goal += goal / 2) {
    if (goal + goal / 4 > places) goal = places;  // The few that are left cost less than another look.
    const std::size_t looked = done;
    for (; done < std::min(goal, places); ++done)
      places_[done].known = flattered(places_[done].member, measure(places_[done]));
    const auto beats = [&](Sign sign) { return split_of_first(done, sign).score.beats(incumbent); };
    if (std::ranges::any_of(rules_.signs(), beats)) continue;
    if (looked > 0) promote(looked + evaluator_.solves % (done - looked));  // One of those that refuted it.
    return false;
  }
  return true;
}

Split CandidateFilter::split_of_first(std::size_t places, Sign sign) {
  sides_[0].clear();
  sides_[1].clear();
  for (const Place& place : std::span(places_).first(places)) {
    const double value = place.positive == (sign > 0) ? place.known.high : place.known.low;
    sides_[place.positive ? 1 : 0].push_back({sign * value, place.weight});
  }
  return best_split(sides_[1], sides_[0], sign, rules_);
}

// From `values_`. Where a high value is wanted, the lower end of an interval is the one that counts.
void CandidateFilter::add_hits(const Candidate& candidate, const Score& incumbent, std::vector<Hit>& hits) {
  for (Place& place : places_) {
    const double value = values_[place.id];
    const Interval ends =
        intervals_ == nullptr ? Interval{value, value} : intervals_->around(place.member, value);
    place.known = {ends.high, ends.low};
  }
  for (const Sign sign : rules_.signs()) {
    const Split split = split_of_first(places_.size(), sign);
    if (split.score.beats(incumbent)) hits.push_back({candidate, sign, split});
  }
}

bool CandidateFilter::survives_temporal_bounds(const Candidate& candidate, const Score& incumbent,
                                               Extremes& extremes) {
  if (temporal_bounds_ == nullptr || incumbent.errors > 0) return true;
  return survives(
      std::min(places_.size(), kTemporallyBoundedPlaces), incumbent, extremes,
      [&](const Place& place) { return temporal_bounds_->of(candidate, place.member, evaluator_); });
}

bool CandidateFilter::may_beat(const Candidate& nested, const Score& incumbent) {
  ++tried_;
  Extremes extremes;
  return survives_temporal_bounds(nested, incumbent, extremes);
}

bool CandidateFilter::may_beat_when_joined(const Candidate& candidate, const Batches& joins,
                                           const Score& incumbent) {
  if (incumbent.errors > 0) return true;
  ++tried_;
  const std::size_t places = std::min(places_.size(), kTemporallyBoundedPlaces);
  std::array<Interval, kTemporallyBoundedPlaces> own{};
  std::size_t known = 0;
  const auto survives_with = [&](Op op, const Subformula& left) {
    Extremes extremes;
    for (std::size_t at = 0; at < places; ++at) {
      const Member member = places_[at].member;
      if (at == known) {
        own[known++] = logic::is_temporal(candidate.op) ? temporal_bounds_->of(candidate, member, evaluator_)
                                                        : operand_bounds(candidate, member);
      }
      extremes.add(places_[at].positive,
                   flattered(member, joined_bounds(op, stored_bounds(left, member), own[at])));
      if (!can_split(extremes, incumbent.margin)) return false;
    }
    return true;
  };
  return std::ranges::any_of(joins, [&](const Batch& batch) {
    return std::ranges::any_of(
        batch.left, [&](const Subformula* left) { return survives_with(batch.operation.op, *left); });
  });
}

void CandidateFilter::run(const Candidate& candidate, const Score& incumbent, std::vector<Hit>& hits) {
  ++tried_;
  if (candidate.any_deadline) return run_family(candidate, incumbent, hits);
  Extremes extremes;
  if (candidate.right != nullptr && candidate.outer == Op::label && candidate.bound == nullptr) {
    // For `U` they are loose on most members or on none.
    const std::size_t usual = candidate.op == Op::until ? 2 : kBoundedPlaces;
    const std::size_t places =
        std::min(places_.size(), usual * (static_cast<std::size_t>(incumbent.errors) + 1));
    if (!survives(places, incumbent, extremes,
                  [&](const Place& place) { return operand_bounds(candidate, place.member); }))
      return;
  }
  if (temporal_bounds_ != nullptr && logic::is_temporal(candidate.op) &&
      !survives_temporal_bounds(candidate, incumbent, extremes))
    return;
  if (duels_ && incumbent.errors == 0 && candidate.op != Op::label &&
      !wins_duel(candidate, incumbent.margin, extremes))
    return;
  // A deadline atom is stored with all its probabilities, and means nothing to the engine.
  const bool is_solved =
      deadlines_ != nullptr && candidate.op == Op::label && candidate.left->bound != nullptr;
  if (!is_solved) evaluator_.select(candidate);
  for (int round = 0; round < rounds_ && !is_solved; ++round) {
    if (!survives(places_.size(), incumbent, extremes,
                  [&](const Place& place) { return evaluator_.bounds(place.member, round); }))
      return;
  }
  const auto solve = [&](const Place& place) {
    const double value = values_[place.id] = is_solved ? evaluator_.probability(*candidate.left, place.member)
                                                       : evaluator_.probability(place.member);
    return Interval{value, value};
  };
  if (survives(places_.size(), incumbent, extremes, solve)) add_hits(candidate, incumbent, hits);
}

// Each member's curve is needed only up to the largest deadline that the members before it have not refuted.
void CandidateFilter::run_family(const Candidate& family, const Score& incumbent, std::vector<Hit>& hits) {
  std::vector<int> open(deadlines_->largest());
  std::iota(open.begin(), open.end(), 1);
  std::vector<Extremes> extremes(open.size() + 1);
  std::vector<std::vector<double>> curves(values_.size());
  for (std::size_t at = 0; at < places_.size(); ++at) {
    const Place& place = places_[at];
    const std::vector<double>& curve = curves[place.id] =
        deadlines_->curve(family, place.member, open.back());
    if (incumbent.errors > 0) continue;
    std::erase_if(open, [&](int steps) {
      extremes[steps].add(place.positive, flattered(place.member, {curve[steps], curve[steps]}));
      return !can_split(extremes[steps], incumbent.margin);
    });
    if (open.empty()) return promote(at);
  }
  int previous = 0;
  for (const int steps : open) {
    const auto repeats = [&](const Place& place) {
      return curves[place.id][steps] == curves[place.id][previous];
    };
    if (previous > 0 && std::ranges::all_of(places_, repeats)) continue;
    previous = steps;
    for (const Place& place : places_) values_[place.id] = curves[place.id][steps];
    add_hits(deadlines_->with_deadline(family, steps), incumbent, hits);
  }
}

}  // namespace probspec::learning
