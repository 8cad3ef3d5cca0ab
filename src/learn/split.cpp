#include "learn/split.hpp"

#include <algorithm>

namespace probspec::learning {

// Giving up more of the lowest positive chains raises the cut, which can only win back negative ones.
Split best_split(std::vector<Weighted>& positives, std::vector<Weighted>& negatives, Sign sign,
                 const Rules& rules) {
  const auto rising = [](const Weighted& left, const Weighted& right) { return left.value < right.value; };
  std::sort(positives.begin(), positives.end(), rising);
  std::sort(negatives.begin(), negatives.end(), rising);
  int errors = 0;
  for (const Weighted& negative : negatives) errors += negative.weight;
  Split best{{std::numeric_limits<int>::max(), 0}};
  std::size_t rejected = 0;
  for (std::size_t given_up = 0; given_up <= positives.size(); ++given_up) {
    if (given_up > 0) errors += positives[given_up - 1].weight;
    const double cut = given_up < positives.size() ? positives[given_up].value : highest(sign);
    while (rejected < negatives.size() && cut - negatives[rejected].value > rules.gap)
      errors -= negatives[rejected++].weight;
    if (rules.needs_both_classes && (rejected == 0 || given_up == positives.size())) continue;
    const Score score{errors, cut - (rejected > 0 ? negatives[rejected - 1].value : lowest(sign))};
    // Of equal gaps the first stays, whatever their last places, which may differ from run to run.
    const bool is_better = score.beats(best.score.widened(kNoise));
    if (is_better && score.margin > rules.gap && rules.is_likely(sign, cut)) best = {score, cut};
  }
  return best;
}

}  // namespace probspec::learning
