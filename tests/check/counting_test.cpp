#include "check/episodes/counting.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "check/episodes/episode_curve.hpp"
#include "common/small_chain.hpp"
#include "logic/parser.hpp"

namespace probspec::checking {
namespace {

using logic::Op;
using testing::draw;
using StepLetters = std::vector<int>;  // Bit 0 for "a", bit 1 for "b".

/// A log with just what counting reads.
class CountedLog {
 public:
  explicit CountedLog(const std::vector<StepLetters>& episodes) {
    for (const StepLetters& episode : episodes) {
      const std::size_t first = log.steps();
      log.episode_start.push_back(static_cast<model::Step>(first + episode.size()));
      for (std::size_t label = 0; label < holds_.size(); ++label) {
        holds_[label].widen(log.steps());
        for (std::size_t step = 0; step < episode.size(); ++step) {
          if ((episode[step] >> label & 1) != 0) holds_[label].set(first + step);
        }
      }
    }
  }

  Labelling labelling() const { return {{"a", "b", "c"}, {&holds_[0], &holds_[1], nullptr}}; }

  model::Log log;

 private:
  std::array<support::Bitset, 2> holds_;
};

/// By the definition, on the endless word that repeats the last step.
bool holds_at(const logic::Formula& formula, const StepLetters& episode, std::size_t at) {
  const auto left = [&](std::size_t step) { return holds_at(formula.operands.front(), episode, step); };
  const auto right = [&](std::size_t step) { return holds_at(formula.operands.back(), episode, step); };
  switch (formula.op) {
    case Op::label: return (episode[std::min(at, episode.size() - 1)] >> (formula.name[0] - 'a') & 1) != 0;
    case Op::negation: return !left(at);
    case Op::conjunction: return left(at) && right(at);
    case Op::disjunction: return left(at) || right(at);
    case Op::next: return left(at + 1);
    default: break;
  }
  const logic::StepBound bound = formula.bound.value_or(logic::StepBound{});
  for (std::size_t ahead = 0; ahead <= bound.last.value_or(bound.first + episode.size()); ++ahead) {
    if (ahead >= bound.first && right(at + ahead) != (formula.op == Op::always))
      return formula.op != Op::always;
    if (formula.op == Op::until && !left(at + ahead)) return false;
  }
  return formula.op == Op::always;
}

std::vector<StepLetters> random_episodes(testing::Random& random) {
  std::vector<StepLetters> episodes(20);
  for (StepLetters& episode : episodes) {
    for (int steps = draw(random, 1, 8); steps > 0; --steps) episode.push_back(draw(random, 0, 3));
  }
  return episodes;
}

TEST(Counting, AgreesWithTheDefinitionUnderAnyStepBounds) {
  const support::Job job({.threads = 1});
  for (int seed = 0; seed < testing::seeds(2000); ++seed) {
    testing::Random random(seed);
    const std::vector<StepLetters> episodes = random_episodes(random);
    const CountedLog counted(episodes);
    const logic::Formula formula =
        testing::with_random_bounds(random, testing::random_formula(random, draw(random, 1, 8), 3, 3), 9);
    const support::Bitset satisfying = satisfying_episodes(counted.log, counted.labelling(), formula, job);
    for (std::size_t episode = 0; episode < episodes.size(); ++episode)
      ASSERT_EQ(satisfying[episode], holds_at(formula, episodes[episode], 0))
          << seed << logic::to_string(formula);
  }
}

TEST(Counting, TakesLongEpisodesAndHugeBounds) {
  StepLetters episode(300'000, 1);
  episode.push_back(2);
  const CountedLog counted({episode});
  const support::Job job({.threads = 1});
  const auto holds = [&](const char* text) {
    return satisfying_episodes(counted.log, counted.labelling(), logic::parse_formula(text), job)[0];
  };
  EXPECT_TRUE(holds("G (a => (F<=300000 b))"));
  EXPECT_FALSE(holds("G (a => (F<=299999 b))"));
  EXPECT_TRUE(holds("G (F>=1000000000 b)"));
  EXPECT_FALSE(holds("a U>=300001 b"));
}

TEST(Counting, GivesTheShareForEveryDeadline) {
  const support::Job job({.threads = 1});
  for (int seed = 0; seed < testing::seeds(100); ++seed) {
    testing::Random random(seed);
    const CountedLog counted(random_episodes(random));
    const logic::Formula guard = testing::random_formula(random, 3, 0, 2);
    const logic::Formula goal = testing::random_formula(random, 3, 0, 2);
    const std::vector<double> shares =
        until_shares(counted.log, counted.labelling(), guard, goal, seed % 10, job);
    ASSERT_EQ(shares.size(), seed % 10 + 1);
    for (std::uint32_t bound = 0; bound < shares.size(); ++bound) {
      const logic::Formula formula = logic::bounded(logic::binary(Op::until, guard, goal), {0, bound});
      EXPECT_EQ(shares[bound],
                satisfying_episodes(counted.log, counted.labelling(), formula, job).count() / 20.0);
    }
  }
}

TEST(UntilCurve, OnALogAgreesWithTheDefinition) {
  constexpr std::uint32_t kLast = 9;
  const support::Job job({.threads = 1});
  const logic::Formula until = logic::parse_formula("a U b");
  const std::vector<std::uint8_t> guard{0, 1, 0, 1};
  const std::vector<std::uint8_t> goal{0, 0, 1, 1};
  for (int seed = 0; seed < testing::seeds(100); ++seed) {
    testing::Random random(seed);
    const std::vector<StepLetters> episodes = random_episodes(random);
    std::vector<model::Letter> letters;
    for (const StepLetters& episode : episodes) letters.insert(letters.end(), episode.begin(), episode.end());
    const std::vector<double> curve =
        until_curve(model::with_letters(CountedLog(episodes).log, letters, job), guard, goal, kLast, job);
    ASSERT_EQ(curve.size(), kLast + 1);
    for (std::uint32_t bound = 0; bound <= kLast; ++bound) {
      const auto holds = [&](const StepLetters& episode) {
        return holds_at(logic::bounded(until, {0, bound}), episode, 0);
      };
      EXPECT_EQ(curve[bound], static_cast<double>(std::ranges::count_if(episodes, holds)) / 20) << seed;
    }
  }
}

}  // namespace
}  // namespace probspec::checking
