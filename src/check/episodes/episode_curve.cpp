#include "check/episodes/episode_curve.hpp"

#include <algorithm>

namespace probspec::checking {

std::vector<double> until_curve(const model::LetterLog& log, std::span<const std::uint8_t> guard_by_letter,
                                std::span<const std::uint8_t> goal_by_letter, int last,
                                const support::Job& job) {
  // At first, the episodes that arrive at each step.
  auto curve = job.filled<double>(static_cast<std::size_t>(last) + 1);
  double episodes = 0;
  for (std::size_t index = 0; index < log.words(); ++index) {
    job.poll();
    const std::span<const model::Letter> word = log.word(index);
    episodes += log.weight[index];
    for (std::size_t step = 0; step < std::min(word.size(), curve.size()); ++step) {
      if (goal_by_letter[word[step]] != 0) curve[step] += log.weight[index];
      if (goal_by_letter[word[step]] != 0 || guard_by_letter[word[step]] == 0) break;
    }
  }
  double arrived = 0;
  for (double& share : curve) {
    arrived += share;
    share = arrived / episodes;
  }
  return curve;
}

}  // namespace probspec::checking
