#include <gtest/gtest.h>

#include <cmath>

#include "common/brute_checker.hpp"
#include "logic/parser.hpp"
#include "probspec/check.hpp"

namespace probspec {
namespace {

using support::Rational;
using testing::draw;
using testing::Random;
using testing::SmallChain;

Atom query(const std::string& formula, const Chain& chain, bool exact = false) {
  Context context({.threads = 1});
  return check({{{formula}}}, {chain}, {exact}, context).results.at(0).atoms.at(0);
}

bool holds(const std::string& specification, const SmallChain& chain) {
  Context context;
  return check(specification, chain.build(), context);
}

/// From the start to a trap in "a" with 1/10, or with 2/10 by way of "b", and else to a coin between "b" and
/// nothing.
SmallChain fork() {
  return {{{{1, 1}, {2, 2}, {3, 7}}, {{1, 1}}, {{1, 1}}, {{3, 1}, {4, 1}}, {{3, 1}, {4, 1}}},
          {0, 1, 2, 0, 2}};
}

/// Steps up with weight `up` and down with 1, from `start`, until it is in "a" at the top or "b" at the
/// bottom.
SmallChain ruin(int top, int start, double up) {
  SmallChain chain{.initial = {{start, 1}}};
  for (int state = 0; state <= top; ++state) {
    chain.rows.push_back({{state, 1}});
    if (state > 0 && state < top) chain.rows.back() = {{state - 1, 1}, {state + 1, up}};
    chain.labels.push_back(state == top ? 1 : state == 0 ? 2 : 0);
  }
  return chain;
}

TEST(Checker, GivesTheValuesWorkedOutExactly) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"F a", "3/10"},         {"!b U a", "1/10"},       {"X b", "1/5"},          {"X X b", "7/20"},
      {"G F b", "7/10"},       {"F G b", "0"},           {"F b", "9/10"},         {"(F b) U a", "1/5"},
      {"F (b & X b)", "7/10"}, {"G (b => X a)", "3/10"}, {"!a W b", "9/10"},      {"a R !b", "1/10"},
      {"true", "1"},           {"X !\"init\"", "1"},     {"(F a) | (G F b)", "1"}};
  for (const auto& [formula, fraction] : cases) {
    EXPECT_EQ(query(formula, fork().build(), true).fractions.at(0), fraction) << formula;
    EXPECT_NEAR(query(formula, fork().build()).probabilities.at(0), Rational(fraction).get_d(), 1e-15)
        << formula;
  }
}

TEST(Checker, AgreesWithBruteForceWithinItsBounds) {
  int between = 0;
  for (int seed = 0; seed < testing::seeds(250); ++seed) {
    Random random(seed);
    const SmallChain small =
        testing::random_chain(random, {draw(random, 1, 9), draw(random, 1, 3), seed % 3 == 0});
    const Chain chain = small.build();
    for (int round = 0; round < 6; ++round) {
      const logic::Formula formula =
          testing::random_formula(random, draw(random, 2, 9), 4, small.propositions);
      SCOPED_TRACE(std::to_string(seed) + ": " + logic::to_string(formula));
      const Rational wanted = testing::brute_fraction(small, formula);
      ASSERT_EQ(query(logic::to_string(formula), chain, true).fractions.at(0), wanted.get_str());
      const Atom atom = query(logic::to_string(formula), chain);
      ASSERT_LE(abs(Rational(atom.probabilities[0]) - wanted), atom.error_bounds[0]);
      ASSERT_LE(atom.error_bounds[0], 1e-10 * wanted.get_d());
      ASSERT_EQ(atom.probabilities[0] == 1, wanted == 1);
      between += wanted.get_den() != 1 ? 1 : 0;
    }
  }
  EXPECT_GT(between, testing::seeds(250) / 2);
}

TEST(Checker, AgreesWithBruteForceOnComponentsThatNeedAnOrdering) {
  for (int seed = 0; seed < testing::seeds(20); ++seed) {
    Random random(seed);
    const int states = draw(random, 50, 120);
    SmallChain small{{{{0, 1}}, {{1, 1}}}, {1, 2}, {{2, 1}}};
    for (int state = 2; state < states; ++state) {
      small.rows.push_back({{(state + 1) % states, 3},
                            {draw(random, 2, states - 1), 2},
                            {draw(random, 1, states - 1), seed % 2 == 0 ? 1 : 1e-12}});
      small.labels.push_back(draw(random, 0, 30) == 0 ? 2 : 0);
    }
    for (const char* text : {"F a", "!b U a", "F (b & X X a)"}) {
      const double wanted = testing::brute_probability(small, logic::parse_formula(text));
      EXPECT_NEAR(query(text, small.build()).probabilities[0], wanted, 1e-12 * wanted) << seed << text;
    }
  }
}

TEST(Checker, IsRightOnASlowlyMixingWalk) {
  EXPECT_EQ(query("F a", ruin(300, 100, 1).build(), true).fractions.at(0), "1/3");
  const Atom atom = query("F a", ruin(30'000, 10'000, 1).build());
  EXPECT_NEAR(atom.probabilities[0], 1.0 / 3, 1e-12);
  EXPECT_LT(atom.error_bounds[0], 1e-9);
}

TEST(Checker, KeepsRelativeAccuracyOnRareEvents) {
  EXPECT_NEAR(query("F b", ruin(900, 800, 2).build()).probabilities[0], std::ldexp(1, -800),
              std::ldexp(1e-11, -800));
}

// Pulled to the middle, the walk leaves with a probability of about 2^-3000 a try, more often by the nearer
// end.
TEST(Checker, SurvivesUnderflow) {
  constexpr int kHalf = 3000;
  SmallChain chain = ruin(2 * kHalf + 1, kHalf, 2);
  for (int state = kHalf; state <= 2 * kHalf; ++state)
    chain.rows[state] = {{state - 1, state == kHalf ? 1.0 : 2.0}, {state + 1, 1}};
  EXPECT_NEAR(query("F a", chain.build()).probabilities[0], 1.0 / 3, 1e-11);
  EXPECT_TRUE(holds("P>0 [ F b ] & P<1 [ F a ]", ruin(3000, 2999, 2)));
}

TEST(Checker, DecidesAThresholdOnTheValueInRationals) {
  EXPECT_TRUE(holds("P>=0.3 [ F a ] & P<=0.3 [ F a ]", fork()));
  EXPECT_FALSE(holds("P>0.3 [ F a ] | P<0.3 [ F a ]", fork()));
  EXPECT_TRUE(holds("P<0.30000000000000000001 [ F a ]", fork()));
  EXPECT_TRUE(holds("P>=1 [ F (a | b) ] & !(P>0 [ F G b ])", fork()));
}

TEST(Checker, NamesTheColumnAndTheNearestLabel) {
  try {
    query("P=? [ F \"bb\" ]", fork().build());
    FAIL();
  } catch (const InputError& error) {
    EXPECT_EQ(error.column(), 9);
    EXPECT_EQ(error.cause(), "unknown label \"bb\"; did you mean \"b\"?");
  }
}

TEST(Checker, ReturnsWhatIsFinishedAtAStop) {
  Context context;
  context.interrupt();
  const CheckResult result = check({{{"F a"}}}, {fork().build()}, {}, context);
  EXPECT_EQ(result.stopped, StopReason::interrupt);
  EXPECT_TRUE(result.results.empty());
}

std::vector<ExampleRun> examples(const std::string& formula, const Chain& chain) {
  Context context({.threads = 1});
  CheckResult result = check({{{formula}}}, {chain}, {}, context);
  explain(result, context);
  return result.results.at(0).atoms.at(0).examples;
}

std::vector<std::size_t> states_of(const ExampleRun& run) {
  std::vector<std::size_t> states;
  for (const RunStep& step : run.steps) states.push_back(step.state);
  return states;
}

TEST(ExampleRuns, AreTheLikeliestAndShowWhatSettlesThem) {
  const std::vector<ExampleRun> runs = examples("F a", fork().build());
  EXPECT_EQ(states_of(runs.at(0)), (std::vector<std::size_t>{0, 2, 1}));
  EXPECT_DOUBLE_EQ(runs[0].probability, 0.2);
  EXPECT_EQ(runs[0].steps.back().labels, std::vector<std::string>{"a"});
  EXPECT_FALSE(runs[0].enters_bottom);
  EXPECT_EQ(states_of(runs.at(1)), (std::vector<std::size_t>{0, 3}));
  EXPECT_TRUE(runs[1].enters_bottom);
}

// Played as a forced prefix of the chain, a run must give its verdict with probability 1.
TEST(ExampleRuns, ReplayOnTheirChains) {
  for (int seed = 0; seed < testing::seeds(200); ++seed) {
    Random random(seed);
    const SmallChain drawn = testing::random_chain(random, {.states = draw(random, 2, 8)});
    const SmallChain chain = SmallChain::from_letters(drawn.with_letters());
    const logic::Formula formula = testing::random_formula(random, draw(random, 2, 6), 3, 2);
    SCOPED_TRACE(std::to_string(seed) + ": " + logic::to_string(formula));
    for (const ExampleRun& run : examples(logic::to_string(formula), drawn.build())) {
      ASSERT_EQ(run.steps.empty(), testing::brute_fraction(drawn, formula) == (run.satisfies ? 0 : 1));
      if (run.steps.empty()) continue;
      SmallChain forced = chain;
      forced.initial = {
          {static_cast<int>(run.steps.size() == 1 ? run.steps[0].state : chain.rows.size()), 1}};
      double probability = 1;
      for (std::size_t at = 0; at < run.steps.size(); ++at) {
        const auto& moves = at == 0 ? chain.initial : chain.rows[run.steps[at - 1].state];
        const auto move = std::find_if(moves.begin(), moves.end(), [&](const auto& m) {
          return m.target == static_cast<int>(run.steps[at].state);
        });
        ASSERT_NE(move, moves.end());
        probability *= move->weight;
        if (at + 1 == run.steps.size()) break;
        const std::size_t next = at + 2 == run.steps.size() ? run.steps.back().state : forced.rows.size() + 1;
        forced.rows.push_back({{static_cast<int>(next), 1}});
        forced.labels.push_back(chain.labels[run.steps[at].state]);
      }
      EXPECT_NEAR(run.probability, probability, 1e-14);
      EXPECT_NEAR(testing::brute_probability(forced, formula), run.satisfies ? 1 : 0, 1e-12);
    }
  }
}

}  // namespace
}  // namespace probspec
