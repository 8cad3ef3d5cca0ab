// The shortcuts of the largest sizes, which the brute force cannot reach, against searches without them.
#include <gtest/gtest.h>

#include <map>

#include "learn/brute_expectations.hpp"
#include "probspec/shares.hpp"

namespace probspec::testing {
namespace {

SmallSample chains_or_logs(Random& random) {
  return draw(random, 0, 1) == 0 ? random_chains(random, 1, 2, 2) : random_logs(random, 1, 2, {40, 30, 9, 2});
}

LearnOptions deep_options(Random& random) {
  return as_given({.max_size = draw(random, 7, 8),
                   .max_depth = draw(random, 0, 3) == 0 ? 3 : 2,
                   .delta = 0.01,
                   .greater_only = draw(random, 0, 3) == 0,
                   .frontier = true,
                   .confidence = draw(random, 0, 1) * 0.5});
}

// Under the sketch `?` every formula is built and kept or found equal, and then solved. So it does without
// the bounds from parts, the known duplicates, nesting, screening and duels.
TEST(PruningProperty, LosesNoEntryOfTheFrontier) {
  int large = 0;
  for_seeds(60, [&](Random& random) {
    const SmallSample sample = chains_or_logs(random);
    LearnOptions options = deep_options(random);
    options.max_size -= options.max_depth - 2;
    const Result pruned = sample.learn(options, 2);
    options.sketch = "?";
    const Result plain = sample.learn(options);
    ASSERT_EQ(pruned.answers.size(), plain.answers.size());
    for (std::size_t at = 0; at < plain.answers.size(); ++at) {
      EXPECT_EQ(pruned.answers[at].size, plain.answers[at].size);
      EXPECT_NEAR(pruned.answers[at].margin, plain.answers[at].margin, 2e-9);
      large += plain.answers[at].size >= options.max_size - 1 ? 1 : 0;
    }
  });
  EXPECT_TRUE(is_covered(large));
}

/// A bisimilar chain, in which a state has a twin that takes half of its visits.
SmallChain with_twin(Random& random, SmallChain chain) {
  const int twin = static_cast<int>(chain.rows.size());
  const int state = draw(random, 0, twin - 1);
  chain.rows.push_back(chain.rows[state]);
  chain.labels.push_back(chain.labels[state]);
  for (std::vector<SmallChain::Move>& row : chain.rows) {
    std::vector<SmallChain::Move> split;
    for (const auto [target, weight] : row) {
      split.push_back({target, target == state ? weight : 2 * weight});
      if (target == state) split.push_back({twin, weight});
    }
    row = split;
  }
  return chain;
}

// Lumping and stutter reduction of many chains are put off, and the search starts again on the smaller
// sample.
TEST(PruningProperty, ManyChainsGiveTheAnswerOfTheirDistinctOnes) {
  int found = 0;
  for_seeds(40, [&](Random& random) {
    SmallSample few = random_chains(random, 2, 3, 2);
    if (draw(random, 0, 4) == 0) few.chains.push_back(few.chains.front());
    SmallSample many{{}, 20 * few.positives};
    const bool are_copies = draw(random, 0, 1) == 0;
    for (const SmallSample::Member& member : few.chains) {
      for (int copy = 0; copy < 20; ++copy)
        many.chains.push_back(are_copies ? member : with_twin(random, std::get<SmallChain>(member)));
    }
    const LearnOptions options = as_given({.max_size = draw(random, 2, 7)});
    const Result expected = few.learn(options);
    const Result result = many.learn(options);
    ASSERT_EQ(result.status, expected.status);
    // Stutter reduction has no normal form, so it can hide that two chains are bisimilar.
    if (are_copies) {
      EXPECT_EQ(result.equal_pairs.size(), 20 * expected.equal_pairs.size());
    }
    ASSERT_EQ(result.closest.has_value(), expected.closest.has_value());
    if (result.closest) {
      EXPECT_EQ(result.closest->size, expected.closest->size);
      EXPECT_EQ(result.closest->misjudged.size(), 20 * expected.closest->misjudged.size());
    }
    if (result.answers.empty()) return;
    ++found;
    EXPECT_EQ(result.answers.front().size, expected.answers.front().size);
    EXPECT_NEAR(result.answers.front().margin, expected.answers.front().margin, 2e-9);
  });
  EXPECT_TRUE(is_covered(found));
}

TEST(SharesProperty, GiveTheAnswersOfOneMachine) {
  int handed_out = 0;
  for_seeds(40, [&](Random& random) {
    const SmallSample sample = chains_or_logs(random);
    LearnOptions options = deep_options(random);
    options.max_size = draw(random, 2, 7);
    options.frontier = draw(random, 0, 1) == 0;
    options.shuffles.reset();
    if (draw(random, 0, 4) == 0) options.sketch = "F<=2 ?", options.max_size += 2;
    const Result alone = sample.learn(options);

    Context context({.threads = 1});
    std::map<std::pair<std::string, int>, SearchWorker> workers;
    const auto run = [&](const std::string& search, const std::vector<std::string>& shares) {
      std::vector<std::string> replies(shares.size());
      for (std::size_t at = shares.size(); at-- > 0; ++handed_out)
        replies[at] =
            workers.try_emplace({search, draw(random, 0, 1)}, search, context).first->second.run(shares[at]);
      return replies;
    };
    options.executor = Executor{run, 2};
    const Result shared = sample.learn(options);
    EXPECT_EQ(formulas_of(shared.answers), formulas_of(alone.answers));
    EXPECT_EQ(shared.searched_size, alone.searched_size);
    EXPECT_EQ(shared.chance.value_or(Chance()).value, alone.chance.value_or(Chance()).value);
  });
  EXPECT_TRUE(is_covered(handed_out));
}

TEST(Shares, OfAnotherVersionOrCutShortAreRefused) {
  Context context({.threads = 1});
  EXPECT_THROW(SearchWorker("", context), InputError);
  EXPECT_THROW(SearchWorker(std::string("\5\0\0\0\0\0\0\0", 8) + "0.0.1", context), InputError);
}

}  // namespace
}  // namespace probspec::testing
