#include "learn/trial.hpp"

#include <algorithm>

namespace probspec::learning {

using logic::Op;

namespace {
// Bounds need the operands' values, which pays on the likeliest refuters only.
constexpr std::size_t kBoundedChains = 16;
}  // namespace

Trial::Trial(const Sample& sample, Evaluator& evaluator, std::vector<ChainId> order, const Rules& rules)
    : sample_(sample),
      evaluator_(evaluator),
      order_(std::move(order)),
      rules_(rules),
      known_(order_.size()) {}

// Fréchet's inequalities; and `a U b` follows from b, and needs a or b.
inline Trial::Interval Trial::bounds(const Candidate& candidate, ChainId chain) {
  const double left = evaluator_.value(*candidate.left, chain);
  const double right = evaluator_.value(*candidate.right, chain);
  if (candidate.op == Op::conjunction) return {std::max(0.0, left + right - 1), std::min(left, right)};
  return {candidate.op == Op::until ? right : std::max(left, right), std::min(1.0, left + right)};
}

inline void Trial::promote(std::size_t place) {
  std::rotate(order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(place),
              order_.begin() + static_cast<std::ptrdiff_t>(place) + 1);
}

template <class Measure>
bool Trial::survives_without_errors(std::size_t chains, double margin, Extremes& extremes, Measure measure) {
  for (std::size_t place = 0; place < chains; ++place) {
    const ChainId chain = order_[place];
    const Interval value = known_[place] = measure(chain);
    const std::uint8_t side = sample_.positive[chain];
    extremes.least[side] = std::min(extremes.least[side], value.high);
    extremes.greatest[side] = std::max(extremes.greatest[side], value.low);
    const auto can_split = [&](Sign sign, double cut, double rejected) {
      return cut - rejected > margin && rules_.is_likely(sign, cut);
    };
    if (can_split(1, extremes.least[1], extremes.greatest[0])) continue;
    if (!rules_.greater_only && can_split(-1, -extremes.greatest[1], -extremes.least[0])) continue;
    if (place > 0) promote(place);
    return false;
  }
  return true;
}

// Looking after each half as many chains again keeps the sorting linear, up to its logarithm.
template <class Measure>
bool Trial::survives_with_errors(std::size_t chains, const Score& bar, Measure measure) {
  std::size_t done = 0;
  for (std::size_t goal = 2 * (static_cast<std::size_t>(bar.errors) + 1); done < chains; goal += goal / 2) {
    const std::size_t looked = done;
    for (; done < std::min(goal, chains); ++done) known_[done] = measure(order_[done]);
    if (split_of_first(done, 1).score.beats(bar)) continue;
    if (!rules_.greater_only && split_of_first(done, -1).score.beats(bar)) continue;
    if (looked > 0) promote(looked + evaluator_.solves % (done - looked));  // One of those that tipped it.
    return false;
  }
  return true;
}

Split Trial::split_of_first(std::size_t chains, Sign sign) {
  classes_[0].clear();
  classes_[1].clear();
  for (std::size_t place = 0; place < chains; ++place) {
    const std::uint8_t side = sample_.positive[order_[place]];
    const double flattering = (side != 0) == (sign > 0) ? known_[place].high : known_[place].low;
    classes_[side].push_back({sign * flattering, sample_.weight[order_[place]]});
  }
  return best_split(classes_[1], classes_[0], sign, rules_);
}

void Trial::run(const Candidate& candidate, const Score& bar, std::vector<Hit>& hits) {
  Extremes extremes;
  const auto survives = [&](std::size_t chains, auto measure) {
    return bar.errors == 0 ? survives_without_errors(chains, bar.margin, extremes, measure)
                           : survives_with_errors(chains, bar, measure);
  };
  if (candidate.right != nullptr) {
    const std::size_t chains =
        std::min(order_.size(), kBoundedChains * (static_cast<std::size_t>(bar.errors) + 1));
    if (!survives(chains, [&](ChainId chain) { return bounds(candidate, chain); })) return;
  }
  evaluator_.select(candidate);
  const auto solved = [&](ChainId chain) {
    const double value = evaluator_.value(chain);
    return Interval{value, value};
  };
  if (!survives(order_.size(), solved)) return;
  for (const Sign sign : rules_.signs()) {
    const Split split = split_of_first(order_.size(), sign);
    if (split.score.beats(bar)) hits.push_back({candidate, sign, split});
  }
}

}  // namespace probspec::learning
