#include "api/propositions.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "api/choice.hpp"
#include "api/inputs.hpp"
#include "api/levels.hpp"
#include "common/small_chain.hpp"

namespace probspec::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// Each proposition and its negation, as printed.
std::vector<std::string> chosen_literals(const std::vector<Chain>& chains,
                                         const std::vector<std::string>& props,
                                         std::size_t sample_size = 100) {
  support::Job job;
  api::Propositions propositions(chains, {}, job, sample_size);
  std::vector<std::string> texts;
  for (const logic::Proposition& proposition : api::choose_propositions(propositions, props, 7, job))
    texts.push_back(logic::to_string(proposition.holds) + " " + logic::to_string(proposition.fails));
  api::require_propositions(propositions, job);
  return texts;
}

TEST(Levels, FewValuesGetEveryBoundary) {
  EXPECT_THAT(api::choose_levels({0, 1, 2, 3}, 3), ElementsAre(1, 2, 3));
  EXPECT_THAT(api::choose_levels({-2.5, -1, 0.1, 0.1 + 0.2, 97, 113}, 7), ElementsAre(-1, 0, 0.3, 50, 100));
  EXPECT_TRUE(api::choose_levels({4}, 7).empty());
}

TEST(Levels, AreRoundAndSpread) {
  std::vector<double> values(801);
  std::iota(values.begin(), values.end(), 0);
  EXPECT_THAT(api::choose_levels(values, 7), ElementsAre(100, 200, 300, 400, 500, 600, 700));
  values.push_back(1e9);  // An outlier takes one level at most.
  const std::vector<double> levels = api::choose_levels(values, 7);
  EXPECT_EQ(levels.size(), 7);
  EXPECT_LE(levels.at(5), 800);
}

TEST(Levels, EachSplitsTheValuesAnotherWay) {
  for (int seed = 0; seed < seeds(2000); ++seed) {
    Random random(seed);
    const double scale = std::pow(10.0, draw(random, 0, 1) * draw(random, -300, 290));
    const double offset = draw(random, 0, 3) == 0 ? 1e15 : 0;
    const int power = draw(random, 0, 2) * 2 + 1;
    std::set<double> distinct;
    for (int count = draw(random, 1, 40); count > 0; --count)
      distinct.insert((offset + std::pow(draw(random, -50, 200), power)) * scale);
    const std::vector<double> values(distinct.begin(), distinct.end());
    const int most = draw(random, 1, 12);
    const std::vector<double> levels = api::choose_levels(values, most);
    ASSERT_LE(std::ssize(levels), most) << seed;
    ASSERT_GE(std::ssize(levels), std::ssize(values) <= most + 1 ? std::ssize(values) - 1 : (most + 1) / 2)
        << seed;
    std::ptrdiff_t before = 0;
    for (const double level : levels) {
      const std::ptrdiff_t below = std::ranges::lower_bound(values, level) - values.begin();
      ASSERT_TRUE(below > before && below < std::ssize(values)) << seed;
      before = below;
    }
  }
}

TEST(Propositions, AVariableStandsForComparisons) {
  EXPECT_THAT(chosen_literals({climber("1", "1"), climber("1", "2")}, {"done", "x", "x"}),
              ElementsAre("\"done\" !\"done\"", "x>=1 x<1", "x>=2 x<2"));
  EXPECT_THAT(chosen_literals({climber("1", "1", "formula half = x/2;")}, {"half"}),
              ElementsAre("half>=0.5 half<0.5"));
  EXPECT_THAT(chosen_literals({events_log({{"a a", 1}}, {-3, -2}, "Lactic Acid")}, {"lactic_acid"}),
              ElementsAre("`Lactic Acid`>=-2 `Lactic Acid`<-2"));
}

TEST(Propositions, AVariableThatNoFormulaCanNameIsRefusedBeforeTheSearch) {
  const Scratch scratch;
  scratch.write("m.sta", "(X)\n0:(0)\n1:(1)\n");
  scratch.write("m.lab", "0=\"init\"\n0: 0\n");
  Context context;
  const Chain chain = load(scratch.write("m.tra", "2 2\n0 1 1\n1 1 1\n"), {}, context);
  EXPECT_THAT(refusal([&] { chosen_literals({chain}, {"X"}); }), HasSubstr("can name the variable X;"));
  EXPECT_THAT(chosen_literals({events_log({{"a a", 1}}, {0, 1}, "X")}, {"X"}), ElementsAre("`X`>=1 `X`<1"));
}

TEST(Propositions, WhereAValueIsMissingTheNegationIsNoComparison) {
  EXPECT_THAT(chosen_literals({events_log({{"a a a", 1}}, {0, NAN, 1})}, {"x"}), ElementsAre("x>=1 !(x>=1)"));
  EXPECT_THAT(chosen_literals({climber("1", "1"), events_log({{"a", 1}})}, {"x"}),
              ElementsAre("x>=1 !(x>=1)"));
}

TEST(Propositions, UnlabelledChainsDecideNothing) {
  const std::vector<Chain> logs{events_log({{"b a", 1}}, {0, 1}), events_log({{"c a", 1}}, {5, 6})};
  EXPECT_THAT(chosen_literals(logs, {}, 1), ElementsAre("\"a\" !\"a\"", "\"b\" !\"b\""));
  EXPECT_THAT(chosen_literals(logs, {"x"}, 1), ElementsAre("x>=1 x<1"));
}

TEST(Propositions, ALabelThatNoSelectedEpisodeShowsIsNoDefault) {
  const Scratch scratch;
  Context context;
  const Log log =
      load_log(scratch.write("log.csv", "case,event,site\n1,a,x\n2,b,y\n"), {.where = "site='x'"}, context);
  EXPECT_THAT(chosen_literals({log}, {}), ElementsAre("\"a\" !\"a\""));
  EXPECT_THAT(chosen_literals({log}, {"b"}), ElementsAre("\"b\" !\"b\""));
  EXPECT_THAT(refusal([&] { chosen_literals({log}, {"site"}); }), HasSubstr("'site' holds text"));
}

TEST(Propositions, ALabelComesBeforeANumberOfItsNameUnlessThatHasBackticks) {
  const Log log = events_log({{"x y", 1}}, {0, 1});
  EXPECT_THAT(chosen_literals({log}, {"x"}), ElementsAre("\"x\" !\"x\""));
  EXPECT_THAT(chosen_literals({log}, {"`x`"}), ElementsAre("x>=1 x<1"));
}

TEST(Propositions, WithoutLabelsTheErrorListsTheVariables) {
  EXPECT_THAT(refusal([] { chosen_literals({climber("1", "1")}, {}); }),
              HasSubstr("--props some of: x, done"));
  EXPECT_THAT(refusal([] {
                chosen_literals({events_log({{"-", 1}}, {1}, "angle")}, {});
              }),
              HasSubstr("of: angle"));
  EXPECT_THAT(refusal([] {
                chosen_literals({events_log({{"-", 1}}, {1}, "angle")}, {"angel"});
              }),
              HasSubstr("did you mean \"angle\""));
}

TEST(Propositions, AnAnswerOverNumbersMeansWhatWasSearched) {
  const std::vector<Chain> pos{climber("0.5", "6")};
  const std::vector<Chain> neg{climber("0.5", "5")};
  Context context;
  Result result = learn(pos, neg, {.props = {"x"}}, context);
  const Answer& answer = result.answers.at(0);
  EXPECT_THAT(answer.formula, HasSubstr("F x>=6"));
  EXPECT_THAT(result.options.props, ElementsAre("x"));
  EXPECT_TRUE(result.definitions.empty());
  EXPECT_TRUE(check(answer.formula, pos[0], context));
  EXPECT_FALSE(check(answer.formula, neg[0], context));
  explain(result, context);
  EXPECT_EQ(answer.atoms.at(0).examples.at(0).steps.size(), 7);
}

TEST(Propositions, AnAnswerOverALabelThatSharesAVariablesNameMeansTheLabel) {
  const std::vector<Chain> pos{climber("1", "3", "label \"done\" = x=3;")};
  const std::vector<Chain> neg{climber("1", "2", "label \"done\" = x=3;")};
  Context context;
  const Result result = learn(pos, neg, {.props = {"done"}}, context);
  EXPECT_EQ(result.answers.at(0).atoms.at(0).ltl, "F \"done\"");
  EXPECT_TRUE(result.definitions.empty());
  EXPECT_EQ(learn(pos, neg, {.max_size = 2, .sketch = "F done"}, context).status, Status::none);
}

}  // namespace
}  // namespace probspec::testing
