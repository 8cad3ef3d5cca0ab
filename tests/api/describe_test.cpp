#include <gmock/gmock.h>

#include "api/inputs.hpp"

namespace probspec::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

Result described(const std::vector<Chain>& chains, const LearnOptions& options = {},
                 const std::optional<Mdp>& environment = std::nullopt) {
  Context context;
  return describe(chains, environment, options, context);
}

TEST(Describe, TheAimlessChainMovesAmongTheLabelSetsShown) {
  const Result result = described({events_log({{"a b", 50}, {"b c", 50}})}, {.max_size = 2});
  EXPECT_EQ(result.baseline, Baseline::aimless);
  const Chain& aimless = result.chains.back();
  EXPECT_EQ(aimless.states(), 6);
  const auto fraction = [&](const char* formula) {
    return checked(formula, {aimless}, {.exact = true}).results.at(0).atoms.at(0).fractions.at(0);
  };
  EXPECT_EQ(fraction("a"), "1/2");
  EXPECT_EQ(fraction("c"), "0");
  EXPECT_EQ(fraction("X c"), "1/4");
  EXPECT_EQ(fraction("F c"), "1/2");
  EXPECT_EQ(fraction("G a"), "1/6");
}

TEST(Describe, GoesFromTheGeneralToTheSpecific) {
  Context context;
  const Result result =
      described(load_all({"examples/office/pos_dry.pm", "examples/office/pos_south.pm"}, {}, context));
  EXPECT_EQ(result.options.max_size, 7);
  EXPECT_FALSE(result.chance);
  EXPECT_THAT(result.warnings, IsEmpty());
  ASSERT_GT(result.answers.size(), 2);
  double margin = 0;
  for (const Answer& answer : result.answers) {
    EXPECT_GT(answer.margin, margin);
    margin = answer.margin;
    ASSERT_EQ(answer.atoms.size(), 1);
    EXPECT_EQ(answer.atoms[0].relation, Relation::greater);
    EXPECT_THAT(answer.formula, Not(HasSubstr("X")));
  }
}

TEST(Describe, KeepsOptionsThatAreGiven) {
  const Log log = events_log({{"a b c", 200}});
  const Result result = described({log}, {.max_size = 3, .given = {.operators = true}});
  EXPECT_TRUE(result.options.operators.next);
  EXPECT_EQ(result.options.max_size, 3);
  EXPECT_EQ(described({log}, {.sketch = "F ?l", .given = {.max_size = true}}).options.max_size, 10);
}

TEST(Describe, SearchesLessFarOnALogWithManyLabels) {
  const Log log = events_log({{"a b c d e f g h i j k l m n o p", 200}});
  EXPECT_EQ(described({log}, {.sketch = "F ?l"}).options.max_size, 6);
}

TEST(Describe, ItsDefaultsYieldToASketch) {
  const Log log = events_log({{"a b c d e f g h i j k l m n o p", 200}});
  EXPECT_EQ(described({log}, {.sketch = "X ?l"}).answers.at(0).atoms.at(0).ltl, "X \"b\"");
  EXPECT_EQ(described({log}, {.sketch = "(F b) & (F c) & (F d)"}).answers.at(0).size, 8);
  EXPECT_THAT(refusal([&] { described({log}, {.max_size = 7, .sketch = "(F b) & (F c) & (F d)"}); }),
              HasSubstr("--max-size 8"));
}

TEST(Describe, TakesNumbersAndFormulasOfTheModel) {
  for (const Chain& chain : {climber("0.5", "3"), Chain(events_log({{"- done", 100}}, [] {
                               std::vector<double> x(200);
                               for (std::size_t step = 1; step < x.size(); step += 2) x[step] = 0.25;
                               return x;
                             }()))}) {
    Result result = described({chain}, {.max_size = 4, .props = {"x", "done"}});
    EXPECT_THAT(result.warnings, IsEmpty());
    ASSERT_THAT(result.answers, Not(IsEmpty()));
    Context context;
    explain(result, context);
    for (const Answer& answer : result.answers) {
      EXPECT_TRUE(check(answer.formula, chain, context)) << answer.formula;
      EXPECT_FALSE(check(answer.formula, result.chains.back(), context)) << answer.formula;
    }
    const Result sketched = described({chain}, {.props = {"x"}, .sketch = "(F ?l) & (F x>0.1)"});
    EXPECT_THAT(sketched.answers.at(0).formula, HasSubstr("x>0.1"));
  }
}

TEST(Describe, ComparesPoliciesWithTheUniformOne) {
  const Scratch scratch;
  Context context;
  const Mdp mdp =
      load_mdp(scratch.write("fork.nm",
                             "mdp module m s:[0..3]; [a] s=0 -> (s'=1); [b] s=0 -> (s'=2);"
                             "[c] s=0 -> (s'=3); [d] s>0 -> true; endmodule label \"goal\" = s=1;"),
               {}, context);
  const Result result =
      described({mdp.induce(scratch.write("first.csv", "s,action\n0,a\n"), context)}, {}, mdp);
  EXPECT_EQ(result.baseline, Baseline::uniform_policy);
  EXPECT_EQ(result.answers.at(0).atoms.at(0).ltl, "F \"goal\"");
  EXPECT_NEAR(result.answers[0].margin, 2.0 / 3, 1e-12);
}

TEST(Describe, RefusesOptionsThatNeedTwoClasses) {
  const Log log = events_log({{"a b", 1}});
  const auto refused = [&](const LearnOptions& options) {
    return refusal([&] { described({log}, options); });
  };
  EXPECT_THAT(refused({.combine = Combine::cover}), HasSubstr("describe cannot take --combine cover: "));
  EXPECT_THAT(refused({.max_errors = 1}), HasSubstr("describe cannot take --max-errors: "));
  EXPECT_THAT(refused({.shuffles = 10}), HasSubstr("describe cannot take --shuffles: "));
  EXPECT_THAT(refused({.unlabelled = {log}}), HasSubstr("describe cannot take --unlabelled: "));
  EXPECT_THAT(refusal([] { described({}); }), HasSubstr("nothing to describe"));
}

}  // namespace
}  // namespace probspec::testing
