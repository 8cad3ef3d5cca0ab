// The learner against the brute force, on seeded samples, under each option.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>

#include "common/brute_checker.hpp"
#include "learn/brute_learner.hpp"
#include "logic/parser.hpp"

namespace probspec::testing {
namespace {

SmallSample random_sample(Random& random, int most_per_class, int propositions) {
  const ChainKind kind{draw(random, 4, 7), propositions, draw(random, 0, 4) == 0, draw(random, 0, 2) != 0};
  SmallSample sample{{}, static_cast<std::size_t>(draw(random, 3, most_per_class))};
  for (std::size_t count = sample.positives + draw(random, 3, most_per_class); count > 0; --count) {
    const bool repeats = !sample.chains.empty() && draw(random, 0, 11) == 0;
    sample.chains.push_back(repeats ? sample.chains.back() : random_chain(random, kind));
  }
  return sample;
}

void expect_sound(const Answer& answer, const BruteLearner& brute, const LearnOptions& options,
                  double delta) {
  SCOPED_TRACE(answer.formula);
  const logic::Specification printed = logic::parse_property(answer.formula);
  // A positive chain below --min-prob counts as misjudged even where the threshold lets it through.
  const std::vector<std::size_t> wrong = brute.misjudged(printed, delta);
  EXPECT_TRUE(std::includes(answer.misjudged.begin(), answer.misjudged.end(), wrong.begin(), wrong.end()));
  EXPECT_TRUE(options.min_prob > 0 || wrong == answer.misjudged);
  EXPECT_LE(answer.depth, options.max_depth);
  for (const logic::Comparison* atom : logic::atoms(printed)) {
    EXPECT_TRUE(atom->relation == Relation::greater || !options.greater_only);
    EXPECT_TRUE(options.sketch.empty() || fits(atom->formula, logic::parse_sketch(options.sketch)));
  }
}

void expect_closest(const Result& result, const BruteLearner& brute, const LearnOptions& options) {
  BruteLearner::BestAtom best;
  int best_size = 0;
  double widest = 0;
  for (int size = 1; size <= std::min(5, options.max_size); ++size) {
    if (const auto atom = brute.best_atom(size, options.delta); atom.errors < best.errors)
      best = atom, best_size = size;
    if (const auto atom = brute.best_atom(size, 0); atom.errors == 0) widest = std::max(widest, atom.margin);
  }
  EXPECT_NEAR(result.near_miss ? result.near_miss->margin : 0, widest, 5e-9);
  ASSERT_EQ(result.closest.has_value(), best_size > 0);
  if (!result.closest) return;
  EXPECT_EQ(result.closest->size, best_size);
  EXPECT_EQ(result.closest->misjudged.size(), best.errors);
  EXPECT_NEAR(result.closest->margin, best.margin, 2e-9);
  expect_sound(*result.closest, brute, options, options.delta);
}

/// Returns the number of atoms in the answer.
std::size_t expect_least(const SmallSample& sample, const LearnOptions& options) {
  const BruteLearner brute(sample, options);
  const Result result = sample.learn(options);
  int size = 1;
  while (size <= options.max_size && brute.fewest_errors(size, options.delta) > options.max_errors) ++size;
  EXPECT_EQ(result.status, size <= options.max_size ? Status::found : Status::none);
  EXPECT_EQ(result.searched_size, std::min(size, options.max_size));
  if (result.answers.empty()) expect_closest(result, brute, options);
  if (result.answers.empty() || size > options.max_size) return 0;

  const int errors = brute.fewest_errors(size, options.delta);
  for (const Answer& answer : result.answers) {
    expect_sound(answer, brute, options, options.delta);
    EXPECT_EQ(answer.size, size) << answer.formula;
    EXPECT_EQ(answer.misjudged.size(), errors);
    EXPECT_TRUE(answer.minimal);
    const BruteLearner::BestAtom atom = brute.best_atom(size, options.delta);
    EXPECT_EQ(answer.atoms.size() == 1, atom.errors == errors);
    if (answer.atoms.size() == 1) {
      EXPECT_NEAR(answer.margin, atom.margin, 1.1e-9);
    } else {
      EXPECT_EQ(brute.fewest_errors(size, answer.margin - 1e-8), errors) << answer.formula;
      EXPECT_GT(brute.fewest_errors(size, answer.margin + 1e-8), errors) << answer.formula;
    }
  }
  return result.answers.front().atoms.size();
}

/// Returns how many answers had no, one, two, and more atoms.
std::array<int, 4> for_samples(int usual, int most_per_class, int propositions,
                               const std::function<LearnOptions(Random&)>& choose) {
  std::array<int, 4> answers{};
  for (int seed = 0; seed < seeds(usual) && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const SmallSample sample = random_sample(random, most_per_class, propositions);
    ++answers[std::min<std::size_t>(3, expect_least(sample, choose(random)))];
  }
  return answers;
}

Operators random_operators(Random& random) {
  const auto coin = [&] { return draw(random, 0, 1) == 0; };
  return {coin(), coin(), coin(), coin(), coin(), coin()};
}

TEST(LearnProperty, FindsTheLeastAnswer) {
  const auto answers = for_samples(20, 4, 2, [](Random& random) {
    return LearnOptions{.max_size = 5, .max_depth = draw(random, 1, 3), .delta = draw(random, 0, 3) * 0.05};
  });
  EXPECT_GT(answers[1], 0);
}

TEST(LearnProperty, FindsTheLeastLargeAtom) {
  const auto answers = for_samples(8, 4, 1, [](Random& random) {
    return LearnOptions{.max_size = 6, .max_depth = draw(random, 1, 3), .combine = Combine::none};
  });
  EXPECT_GT(answers[0] + answers[1], 0);
}

TEST(LearnProperty, ObeysRelationsAndLeastProbability) {
  const auto answers = for_samples(60, 4, 2, [](Random& random) {
    return LearnOptions{.max_size = 4,
                        .greater_only = draw(random, 0, 1) == 0,
                        .min_prob = draw(random, 0, 4) * 0.25,
                        .exact = draw(random, 0, 3) == 0};
  });
  EXPECT_GT(answers[1], 0);
}

TEST(LearnProperty, ObeysOperators) {
  const auto answers = for_samples(50, 4, 2, [](Random& random) {
    return LearnOptions{.max_size = 5, .operators = random_operators(random)};
  });
  EXPECT_GT(answers[1], 0);
}

// With few and small atoms, combinations of many are both needed and within reach of the brute force.
TEST(LearnProperty, FindsTheLeastAndWidestCombination) {
  const auto answers = for_samples(150, 5, 2, [](Random& random) {
    return LearnOptions{.max_size = 14,
                        .max_depth = draw(random, 1, 2),
                        .greater_only = draw(random, 0, 1) == 0,
                        .min_prob = draw(random, 0, 3) == 0 ? 0.3 : 0,
                        .operators = parse_operators("X,F,G"),
                        .max_errors = draw(random, 0, 3) / 3};
  });
  EXPECT_GT(answers[2], 0);
  EXPECT_GT(answers[3], 0);
}

TEST(LearnProperty, SpendsErrorsBest) {
  const auto answers = for_samples(80, 6, 2, [](Random& random) {
    const bool deep = draw(random, 0, 1) == 0;
    return LearnOptions{.max_size = deep ? 9 : 4,
                        .min_prob = draw(random, 0, 3) == 0 ? 0.4 : 0,
                        .operators = deep ? parse_operators("X,F") : Operators{},
                        .max_errors = draw(random, 1, 2)};
  });
  EXPECT_GT(answers[1], 0);
  EXPECT_GT(answers[2], 0);
}

TEST(LearnProperty, FillsSketches) {
  const std::vector<std::string> sketches{
      "?", "?l", "F ?", "? U ?", "G (?l | ?)", "(F ?l) & ?", "X (\"a\" U ?)", "? | !\"b\"", "F (G ?l)"};
  const auto answers = for_samples(40, 3, 2, [&](Random& random) {
    return LearnOptions{.max_size = 5,
                        .sketch = sketches[draw(random, 0, static_cast<int>(sketches.size()) - 1)],
                        .max_errors = draw(random, 0, 1)};
  });
  EXPECT_GT(answers[1], 0);
}

TEST(LearnProperty, ListsTheFrontier) {
  std::size_t longest = 0;
  for (int seed = 0; seed < seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const SmallSample sample = random_sample(random, 3, 2);
    const LearnOptions options{.max_size = 5, .delta = 0.01, .max_errors = seed % 2, .frontier = true};
    const BruteLearner brute(sample, options);
    const std::vector<Answer> answers = sample.learn(options).answers;
    BruteLearner::BestAtom best{options.max_errors, 0};
    std::size_t listed = 0;
    for (int size = 1; size <= options.max_size; ++size) {
      const BruteLearner::BestAtom atom = brute.best_atom(size, options.delta);
      if (atom.errors > best.errors || (atom.errors == best.errors && atom.margin <= best.margin + 1e-9))
        continue;
      best = atom;
      ASSERT_LT(listed, answers.size());
      EXPECT_EQ(answers[listed].size, size);
      EXPECT_NEAR(answers[listed].margin, atom.margin, 1.1e-9);
      expect_sound(answers[listed++], brute, options, options.delta);
    }
    EXPECT_EQ(answers.size(), listed);
    longest = std::max(longest, listed);
  }
  EXPECT_GT(longest, 1);
}

TEST(LearnProperty, CoverIsSoundAndMissesNoAtom) {
  int combinations = 0;
  for (int seed = 0; seed < seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const SmallSample sample = random_sample(random, 4, 2);
    const LearnOptions options{.max_size = 7,
                               .greater_only = seed % 2 == 0,
                               .combine = Combine::cover,
                               .cover_limit = draw(random, 1, 10),
                               .operators = parse_operators("X,F,G")};
    const BruteLearner brute(sample, options);
    const Result result = sample.learn(options);
    const int found_size = result.answers.empty() ? options.max_size + 1 : result.answers.front().size;
    for (int size = 1; size < found_size; ++size) EXPECT_GT(brute.best_atom(size, options.delta).errors, 0);
    for (const Answer& answer : result.answers) {
      expect_sound(answer, brute, options, answer.atoms.size() == 1 ? options.delta : 0);
      EXPECT_FALSE(answer.minimal);
      EXPECT_EQ(brute.fewest_errors(answer.size, std::max(0.0, answer.margin - 1e-8)), 0);
      EXPECT_EQ(result.warnings.size() == 1, answer.margin <= options.delta + 1e-9);
      combinations += answer.atoms.size() == 2 ? 1 : 0;
    }
  }
  EXPECT_GT(combinations, 0);
}

// Sizes that the brute force cannot enumerate: whatever a random formula achieves, the search must match.
TEST(LearnProperty, MatchesAPlantedFormula) {
  int planted = 0;
  for (int seed = 0; seed < seeds(60); ++seed) {
    Random random(seed);
    const logic::Formula formula = random_formula(random, draw(random, 6, 8), 2, 2);
    const std::string text = logic::to_string(formula);
    if (text.find('U') != std::string::npos && text.find("!(") != std::string::npos)
      continue;  // May need a release.
    std::vector<std::pair<double, SmallChain>> drawn;
    for (int count = 0; count < 24; ++count) {
      const SmallChain chain = random_chain(random, {8, 2, false, seed % 2 == 0});
      drawn.emplace_back(brute_probability(chain, formula), chain);
    }
    std::stable_sort(drawn.begin(), drawn.end(),
                     [](const auto& left, const auto& right) { return left.first > right.first; });
    drawn.erase(drawn.begin() + 8, drawn.end() - 8);
    const double gap = drawn[7].first - drawn[8].first;
    if (gap < 0.01) continue;
    SmallSample sample{{}, 8};
    for (const auto& entry : drawn) sample.chains.push_back(entry.second);
    const Result result =
        sample.learn({.max_size = logic::size(formula), .delta = gap - 1e-7, .combine = Combine::none});
    EXPECT_EQ(result.status, Status::found) << seed << ": " << text;
    ++planted;
  }
  EXPECT_GT(planted, 0);
}

TEST(LearnProperty, GivesTheSameOnAnyNumberOfThreads) {
  for (int seed = 0; seed < seeds(12); ++seed) {
    Random random(seed);
    const SmallSample sample = random_sample(random, 9, 3);
    const LearnOptions options{.max_size = 7, .max_errors = seed % 2, .frontier = seed % 3 == 0};
    const auto formulas = [&](unsigned threads) {
      const Result result = sample.learn(options, threads);
      std::vector<std::string> texts{result.closest ? result.closest->formula : ""};
      for (const Answer& answer : result.answers) texts.push_back(answer.formula);
      return texts;
    };
    EXPECT_EQ(formulas(1), formulas(4)) << seed;
  }
}

}  // namespace
}  // namespace probspec::testing
