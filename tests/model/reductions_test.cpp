#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "check/checker.hpp"
#include "common/brute_checker.hpp"
#include "logic/parser.hpp"
#include "model/lumping.hpp"
#include "model/stutter_reduction.hpp"

namespace probspec::model {
namespace {

using testing::draw;
using testing::Random;
using testing::SmallChain;

constexpr std::size_t kAnyBudget = 1'000'000'000;

/// Each state twice over, with every move shared between the copies of its target.
SmallChain doubled(const SmallChain& chain, Random& random) {
  SmallChain twice = chain;
  const auto states = static_cast<int>(chain.rows.size());
  twice.rows.clear();
  twice.labels.insert(twice.labels.end(), chain.labels.begin(), chain.labels.end());
  for (int state = 0; state < 2 * states; ++state) {
    twice.rows.emplace_back();
    for (const SmallChain::Move& move : chain.rows[state % states]) {
      const int share = draw(random, 1, 3);
      twice.rows.back().push_back({move.target, move.weight * share});
      twice.rows.back().push_back({move.target + states, move.weight * (4 - share)});
    }
  }
  return twice;
}

std::size_t naive_classes(const LetterChain& chain) {
  std::vector<std::size_t> block(chain.letter.begin(), chain.letter.end());
  for (std::size_t before = 0;;) {
    std::map<std::pair<std::size_t, std::map<std::size_t, long>>, std::size_t> numbers;
    std::vector<std::size_t> next;
    for (State state = 0; state < chain.graph.states(); ++state) {
      std::map<std::size_t, double> mass;
      for (Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge)
        mass[block[chain.graph.target[edge]]] += chain.probability[edge];
      std::map<std::size_t, long> rounded;
      for (const auto& [target, probability] : mass) rounded[target] = std::lround(probability * 1e9);
      next.push_back(numbers.emplace(std::pair(block[state], rounded), numbers.size()).first->second);
    }
    if (numbers.size() == before) return before;
    before = numbers.size();
    block = next;
  }
}

void expect_same_probabilities(const SmallChain& chain, const LetterChain& reduced, int depth,
                               Random& random) {
  for (int round = 0; round < 12; ++round) {
    const logic::Formula formula = testing::random_formula(random, draw(random, 2, 6), depth, 2);
    const double wanted = testing::brute_probability(chain, formula);
    EXPECT_NEAR(testing::brute_probability(SmallChain::from_letters(reduced), formula), wanted,
                1e-11 * wanted)
        << logic::to_string(formula);
  }
}

TEST(Components, AreTheClassesOfMutualReachability) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(100); ++seed) {
    Random random(seed);
    const Graph graph = testing::random_chain(random, {.states = 12}).with_letters().graph;
    const State states = graph.states();
    std::vector<std::vector<bool>> reaches(states, std::vector<bool>(states));
    for (State round = 0; round < states; ++round) {
      for (State from = 0; from < states; ++from) {
        reaches[from][from] = true;
        for (const State via : graph.successors(from)) {
          for (State to = 0; to < states; ++to) reaches[from][to] = reaches[from][to] || reaches[via][to];
        }
      }
    }
    const Components components = strongly_connected_components(graph, job);
    for (State from = 0; from < states; ++from) {
      for (State to = 0; to < states; ++to) {
        ASSERT_EQ(components.of[from] == components.of[to], reaches[from][to] && reaches[to][from]) << seed;
        ASSERT_TRUE(!reaches[from][to] || components.of[to] <= components.of[from]) << seed;
      }
    }
  }
}

TEST(Lumping, IsCoarsestAndKeepsEveryProbability) {
  const support::Job job;
  for (int seed = 0; seed < testing::seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const SmallChain chain =
        testing::random_chain(random, {.states = draw(random, 2, 9), .stiff = seed % 4 == 0});
    const LetterChain twice = doubled(chain, random).with_letters();
    const LetterChain quotient = lumped(twice, job);
    if (seed % 4 != 0) {
      EXPECT_EQ(quotient.graph.states(), naive_classes(twice));
      EXPECT_TRUE(joint_distortion(quotient, chain.with_letters(), job));
      EXPECT_EQ(fingerprint(quotient), fingerprint(lumped(chain.with_letters(), job)));
    }
    expect_same_probabilities(chain, quotient, 3, random);
  }
}

TEST(Lumping, TellsApartChainsThatDifferRarely) {
  const auto leaking = [](double stay) {
    return SmallChain{{{{0, stay}, {1, 1}}, {{1, 1}}}, {0, 1}}.with_letters();
  };
  EXPECT_FALSE(joint_distortion(leaking(1e15), leaking(2e15), support::Job()));
}

TEST(Lumping, HandlesALongPath) {
  constexpr State kStates = 200'000;
  LetterChain path{.letter = std::vector<Letter>(kStates), .initial = {{}}};
  for (State state = 0; state < kStates; ++state) {
    path.graph.target.push_back(std::min(state + 1, kStates - 1));
    path.graph.close_row();
    path.probability.push_back(1);
  }
  path.letter.back() = 1;
  const support::Job job;
  EXPECT_EQ(lumped(path, job).graph.states(), kStates);
  EXPECT_EQ(lumped(reduce_stutter(path, 2, kAnyBudget, job).chain, job).graph.states(), 4);
  EXPECT_EQ(reduce_stutter(path, 2, 1000, job).outcome, StutterReduction::Outcome::over_budget);
}

TEST(StutterReduction, KeepsEveryProbabilityUpToItsDepth) {
  const support::Job job;
  int done = 0;
  for (int seed = 0; seed < testing::seeds(120); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int depth = draw(random, 1, 3);
    const SmallChain chain =
        testing::random_chain(random, {.states = draw(random, 3, 9), .stiff = seed % 4 == 0});
    const StutterReduction reduced = reduce_stutter(chain.with_letters(), depth, kAnyBudget, job);
    if (reduced.outcome != StutterReduction::Outcome::done) continue;
    ++done;
    expect_same_probabilities(chain, reduced.chain, depth, random);
  }
  EXPECT_GE(done, testing::seeds(120) / 3);
}

TEST(StutterReduction, SkipsForcedStepsWithoutChangingAProbability) {
  const support::Job job;
  int shortened = 0;
  for (int seed = 0; seed < testing::seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SmallChain chain = testing::random_chain(random, {.states = draw(random, 4, 12)});
    for (std::size_t state = 0; state < chain.rows.size(); ++state) {
      if (draw(random, 0, 3) == 0) continue;
      chain.rows[state].resize(1);
      chain.labels[chain.rows[state].front().target] = chain.labels[state];
      if (draw(random, 0, 2) == 0) chain.rows[state].push_back({static_cast<int>(state), 2});
    }
    const int depth = draw(random, 1, 2);
    LetterChain shorter = chain.with_letters();
    if (!skip_forced_steps(shorter, depth, job)) continue;
    ++shortened;
    EXPECT_EQ(SmallChain::from_letters(shorter).with_letters().graph, shorter.graph);  // All are reachable.
    expect_same_probabilities(chain, shorter, depth, random);
  }
  EXPECT_GE(shortened, testing::seeds(200) / 3);
}

/// The start is "b", and leads to the middle of a walk for each of `tilts`. There a step up has the weight 1
/// + tilt and a step down 1. The top is "a".
LetterChain walks(State length, const std::vector<double>& tilts) {
  LetterChain chain{.letter = {2, 0, 1}, .initial = {{}}};
  const auto add_row = [&](const std::vector<Mass>& row) {
    for (const Mass& entry : row) {
      chain.graph.target.push_back(entry.state);
      chain.probability.push_back(entry.probability);
    }
    chain.graph.close_row();
  };
  std::vector<Mass> middles;
  for (State walk = 0; walk < tilts.size(); ++walk)
    middles.push_back({3 + walk * length + length / 2, 1.0 / static_cast<double>(tilts.size())});
  add_row(middles);
  add_row({{1, 1}});
  add_row({{2, 1}});
  for (const double tilt : tilts) {
    for (State at = 0; at < length; ++at) {
      const State state = chain.graph.states();
      add_row({{at == 0 ? 1 : state - 1, 0.5}, {at + 1 == length ? 2 : state + 1, 0.5 * (1 + tilt)}});
      chain.letter.push_back(0);
    }
  }
  return chain;
}

double probability_of_top(const LetterChain& chain) {
  const auto built = SmallChain::from_letters(chain).build();
  support::Job job({.threads = 1});
  const checking::Labelling labelling{{"a"}, {&built.data().find_label("a")->states}};
  return checking::Checker(built.data(), labelling, job).probability(logic::parse_formula("F a")).value;
}

// A tilt of 2^-46 is below the 44 bits that lumping compares, but it moves the result by a quarter of it a
// state.
constexpr double kTinyTilt = 0x1p-46;
constexpr State kLongWalk = 40'001;

TEST(Distortion, CoversChainsThatOnlyNearlyAgree) {
  const support::Job job;
  const LetterChain fair = lumped(walks(kLongWalk, {0}), job);
  const LetterChain tilted = lumped(walks(kLongWalk, {kTinyTilt}), job);
  EXPECT_EQ(fair.distortion, 0);
  const double difference = std::log(probability_of_top(tilted) / probability_of_top(fair));
  EXPECT_GT(difference, 1e-10);
  const std::optional<double> joint = joint_distortion(fair, tilted, job);
  ASSERT_TRUE(joint);
  EXPECT_GE(*joint, difference);
  EXPECT_LE(*joint, 5 * difference);
}

TEST(Distortion, LimitsTheMergesOfLumping) {
  const support::Job job;
  const LetterChain merged = lumped(walks(21, {0, kTinyTilt}), job);
  EXPECT_EQ(merged.graph.states(), 3 + 21);
  EXPECT_NEAR(merged.distortion, 21 * kTinyTilt, kTinyTilt);
  const LetterChain kept = lumped(walks(kLongWalk, {0, kTinyTilt}), job);
  EXPECT_EQ(kept.graph.states(), 3 + 2 * kLongWalk);
  EXPECT_EQ(kept.distortion, 0);
  EXPECT_EQ(lumped(walks(kLongWalk, {kTinyTilt, kTinyTilt}), job).graph.states(), 3 + kLongWalk);
}

TEST(Distortion, BoundsWhatAllReductionsChange) {
  const support::Job job;
  int changed = 0;
  for (int seed = 0; seed < testing::seeds(1000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SmallChain chain = doubled(testing::random_chain(random, {draw(random, 3, 6), 2, seed % 4 == 0}), random);
    for (auto& row : chain.rows) row.front().weight *= 1 + draw(random, 0, 20) * 0x1p-52;
    const LetterChain read = chain.with_letters();
    LetterChain reduced = lumped(read, job);
    const StutterReduction shorter = reduce_stutter(reduced, 1, kAnyBudget, job);
    if (seed % 2 == 0 && shorter.outcome == StutterReduction::Outcome::done)
      reduced = lumped(shorter.chain, job);
    EXPECT_LT(reduced.distortion, 2e-12);
    // Each has a monitor with one state a node.
    for (const char* text : {"F a", "a U b", "!b U a", "G (a | b)"}) {
      const logic::Formula formula = logic::parse_formula(text);
      const support::Rational wanted = testing::brute_fraction(SmallChain::from_letters(read), formula);
      const support::Rational got = testing::brute_fraction(SmallChain::from_letters(reduced), formula);
      ASSERT_LE(abs(got - wanted), wanted * reduced.distortion) << text;
      changed += got != wanted ? 1 : 0;
    }
  }
  EXPECT_GT(changed, testing::seeds(1000) / 20);
}

TEST(StutterReduction, IsFeltByADeeperFormula) {
  const SmallChain path{{{{1, 1}}, {{2, 1}}, {{3, 1}}, {{3, 1}}}, {0, 0, 0, 1}};
  const SmallChain reduced =
      SmallChain::from_letters(reduce_stutter(path.with_letters(), 1, kAnyBudget, support::Job()).chain);
  EXPECT_EQ(testing::brute_probability(path, logic::parse_formula("X X a")), 0);
  EXPECT_EQ(testing::brute_probability(reduced, logic::parse_formula("X X a")), 1);
}

}  // namespace
}  // namespace probspec::model
