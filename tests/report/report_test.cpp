#include "probspec/report.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "report/page/layout.hpp"
#include "report/runs.hpp"
#include "report/strings.hpp"
#include "report/summary/options.hpp"
#include "results.hpp"

namespace probspec::report {
namespace {

TEST(Strings, KeepsControlCharactersAndBadBytesFromTheTerminal) {
  EXPECT_EQ(printable("café 表 \"x\""), "café 表 \"x\"");
  EXPECT_EQ(printable("\x1b[2J\n\x7f"), "\\x1b[2J\\x0a\\x7f");
  EXPECT_EQ(printable("\xc2\x9b \xe2\x80\xa8"), "\\u009b \\u2028");
  EXPECT_EQ(printable("\xe9t\xc0\x9b\xed\xa0\x80\xe2\x82"), "\\xe9t\\xc0\\x9b\\xed\\xa0\\x80\\xe2\\x82");
  EXPECT_EQ(escaped("<a b=\"&\">"), "&lt;a b=&quot;&amp;&quot;&gt;");
  EXPECT_EQ(display_width("é表a"), 4U);
  EXPECT_EQ(shortened("ééééééééééxyz", 9), "ééé...xyz");
}

TEST(Strings, NeverRoundsAProbabilityOntoOneOrTheThreshold) {
  const Atom atom{.threshold = 0.76,
                  .probabilities = {0.123456, 0.9999991, 0.7600002, 0.7599998, 0.76, 1e-12}};
  const std::vector<std::string> shown{"0.1235", "0.999999", "0.7600002", "0.7599998", "0.76", "1e-12"};
  for (std::size_t i = 0; i < shown.size(); ++i) EXPECT_EQ(probability_text(atom, i), shown[i]);
  const Atom exact{.probabilities = {0.1875, 0.5}, .fractions = {"3/16", "1000000001/2000000000"}};
  EXPECT_EQ(probability_text(exact, 0), "3/16");
  EXPECT_EQ(probability_text(exact, 1), "0.5");
}

TEST(Axis, HoldsEveryValueWithAFewTicks) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int round = 0; round < 2000; ++round) {
    const double span = std::pow(10, -8 * uniform(random));
    const double least = (round % 3 == 2 ? uniform(random) : round % 3) * (1 - span);
    const Axis axis(Atom{.threshold = least + span / 2, .probabilities = {least, least + span}});
    EXPECT_GE(axis.share(least), -1e-6);
    EXPECT_LE(axis.share(least + span), 1 + 1e-6);
    EXPECT_GE(axis.share(least + span) - axis.share(least), 0.2);
    EXPECT_TRUE(axis.ticks().size() >= 3 && axis.ticks().size() <= 7) << least << " " << span;
  }
}

ExampleRun run_of(std::size_t length, const std::function<std::size_t(std::size_t)>& label) {
  ExampleRun run;
  for (std::size_t i = 0; i < length; ++i)
    run.steps.push_back({.state = i, .labels = {std::to_string(label(i))}, .probability = 0.1});
  return run;
}

std::string folded(const ExampleRun& run) {
  std::string text;
  for (const ShownStep& step : fold(run))
    text += (step.hidden > 0 ? "(" + fold_text(step) + ") " : "") + std::to_string(step.index) + " ";
  return text;
}

TEST(Runs, FoldsStretchesAndCycles) {
  EXPECT_EQ(folded(run_of(0, nullptr)), "");
  EXPECT_EQ(folded(run_of(5, [](std::size_t i) { return i / 4; })), "0 1 2 3 4 ");
  EXPECT_EQ(folded(run_of(100001, [](std::size_t i) { return i / 100000; })),
            "0 (99,998 more steps with the same labels) 99999 100000 ");
  EXPECT_EQ(folded(run_of(3001, [](std::size_t i) { return i < 3000 ? i % 3 : 9; })),
            "0 1 2 (2,997 more steps that repeat this cycle of labels) 3000 ");
  EXPECT_TRUE(
      says(run_heading(run_of(1000, [](std::size_t) { return 0; }), path("c"), "c", "f"), "about 1e-1000"));
}

TEST(Runs, ShowsOnlyWhatChangesInWideStates) {
  ExampleRun run;
  for (const char* state : {"first=1, x=0, y=0, z=0, last=false", "first=1, x=1, y=0, z=1, last=false",
                            "first=1, x=1, y=0, z=1, last=false"})
    run.steps.push_back({.description = state});
  EXPECT_EQ(state_column(run, fold(run), 40).cells[1], run.steps[1].description);
  EXPECT_EQ(state_column(run, fold(run), 25).cells,
            (std::vector<std::string>{"first=1, x=0 and 3 more", "x=1, z=1", "none"}));
}

TEST(Runs, FoldingAccountsForEveryStep) {
  std::mt19937 random(2);
  for (int round = 0; round < 500; ++round) {
    std::size_t label = 0;
    const ExampleRun run = run_of(1 + random() % 200, [&](std::size_t) {
      return random() % (1 + round % 5) == 0 ? label = (label + 1 + (random() % 20 == 0 ? 1 : 0)) % 3 : label;
    });
    const std::vector<ShownStep> shown = fold(run);
    std::size_t next = 0;
    for (const ShownStep& step : shown) {
      ASSERT_EQ(step.index, next + step.hidden);
      for (; step.why == Fold::same_labels && next < step.index; ++next)
        ASSERT_EQ(run.steps[next].labels, run.steps[step.index].labels);
      next = step.index + 1;
    }
    EXPECT_EQ(next, run.steps.size());
    EXPECT_LE(shown.size(), 40U);
  }
}

TEST(Text, ShowsAnAnswerWithItsStripPlot) {
  Result result = sample(3, 2);
  result.status = Status::found;
  result.answers = {atom_answer(0.5, {1, 1, 0.5001, 0.4999, 0})};
  EXPECT_EQ(to_text(result), R"(P>0.5 [ F "a" ]

Words.

  good  ....................|o..................O  0.5001 to 1
  bad   o..................o|....................  0 to 0.4999
        0                  0.5                  1

Margin 0.03. Size 2, not proven least. Verified with error bounds.
Learned from 3 good and 2 bad chains.
)");
  EXPECT_TRUE(says(to_text(result, {.colour = true}), "\x1b[1mP>0.5"));
}

TEST(Text, MarksWhatAStoppedSearchFound) {
  Result result = sample(1, 1);
  result.status = Status::stopped;
  result.stopped = StopReason::memory;
  result.searched_size = 4;
  result.answers = {atom_answer(0.5, {1, 0})};
  EXPECT_TRUE(says(unwrapped(result),
                   "Stopped by the memory limit with sizes 1 to 4 searched in full. This is the "
                   "best found so far, not proven least."));
  EXPECT_TRUE(says(to_html(result), "best found so far"));
}

TEST(Text, SuggestsOnlyOptionsThatWouldBeTaken) {
  Result result = sample(2, 10);
  const std::vector<double> values(12, 0.25);
  result.closest = atom_answer(0.5, values, {3});
  EXPECT_TRUE(says(unwrapped(result), "c3 (bad)"));
  EXPECT_TRUE(says(unwrapped(result), "--max-errors 1."));
  result.closest = atom_answer(0.5, values, {0, 3});
  EXPECT_FALSE(says(unwrapped(result), "--max-errors"));
  result.closest = atom_answer(0.5, values, {0, 1});
  result.near_miss = atom_answer(0.4, values);
  EXPECT_TRUE(says(unwrapped(result), "misjudges a whole class"));
  EXPECT_TRUE(says(unwrapped(result), "--delta 0.02."));
  EXPECT_FALSE(says(unwrapped(result), "P>0.5"));
}

TEST(Page, RepeatsTheOptionsAsTheyWouldBeTyped) {
  EXPECT_EQ(
      options_text({.props = {"a", "it's"}, .operators = {.next = false}, .sketch = "F ?", .max_errors = 2},
                   Option::learn, false),
      R"(--max-size 10 --max-depth 2 --delta 0.05 --props 'a,it'\''s' --operators F,G,U,and,or )"
      "--sketch 'F ?' --max-errors 2");
  EXPECT_EQ(
      options_text({.props = {"a", "b\\"},
                    .sketch = R"(F "a" & ?)",
                    .frontier = true,
                    .confidence = 0,
                    .deadlines = 9},
                   Option::learn, true),
      R"(max_size=10, max_depth=2, delta=0.05, props=["a", "b\\"], sketch='F "a" & ?', frontier=True, confidence=0, deadlines=9)");
  EXPECT_EQ(options_text({.props = {"a,b", "c"},
                          .greater_only = true,
                          .combine = Combine::none,
                          .frontier = true,
                          .shuffles = 0},
                         Option::describe, false),
            R"(--max-size 10 --max-depth 2 --delta 0.05 --props '"a,b",c' --operators X,F,G,U,and,or)");
}

TEST(Page, KeepsTheStatesOfADrawingApart) {
  for (const std::int64_t states : {1, 2, 7, 30}) {
    const std::vector<Point> points = graph_layout(path("p", states).data());
    ASSERT_EQ(std::ssize(points), states);
    for (std::size_t i = 0; i < points.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) EXPECT_GT(std::abs(points[i] - points[j]), 0.5);
  }
}

TEST(Json, SurvivesTextThatIsNotUtf8) {
  EXPECT_EQ(
      to_json(InputError("bad \x1b", "caf\xe9.pm", 3)),
      R"({"schema":1,"status":"error","message":"caf\ufffd.pm:3: bad \u001b","file":"caf\ufffd.pm","line":3})");
}

TEST(Props, SaysWhenAModelsOwnLabelIsNoIdentifier) {
  Result result = sample(1, 1);
  result.status = Status::found;
  result.answers = {atom_answer(0.5, {1, 0})};
  EXPECT_FALSE(says(to_props(result), "renamed"));
  result.answers[0].formula = R"(P>0.5 [ F "at [2]" ])";
  EXPECT_TRUE(says(to_props(result), "need \"at [2]\" renamed"));
  EXPECT_TRUE(says(to_props(result), ": " + result.answers[0].formula + ";\n"));
}

TEST(Props, WritesOutDefinitionsWithinDefinitions) {
  Result result = sample(1, 1);
  result.status = Status::found;
  result.answers = {atom_answer(0.5, {1, 0})};
  result.answers[0].formula = R"(P>0.5 [ !"far out" U "a" ])";
  result.definitions = {{"far out", "\"far\" // why\n & y=0"}, {"far", "x>3"}};
  EXPECT_TRUE(says(to_props(result), "\n\"answer_1\": P>0.5 [ !((x>3) & y=0) U \"a\" ];\n"));
  EXPECT_TRUE(says(to_props(result), "label \"far\" = x>3;"));
}

}  // namespace
}  // namespace probspec::report
