// What is said beside the least answer: chance, other answers, unlabelled chains, deadlines and descriptions.
#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <vector>

#include "logic/parser.hpp"
#include "report/english.hpp"
#include "report/parsed.hpp"
#include "results.hpp"

namespace probspec::report {
namespace {

Result found() {
  Result result = sample(2, 2);
  result.status = Status::found;
  result.answers = {atom_answer(0.5, {1, 0.9, 0.2, 0})};
  result.answers[0].minimal = true;
  return result;
}

Answer answer_for(const std::string& ltl, int size, std::vector<double> probabilities = {1, 0.9, 0.2, 0}) {
  Answer answer = atom_answer(0.5, std::move(probabilities));
  answer.atoms[0].ltl = ltl;
  answer.formula = atom_text(answer.atoms[0]);
  answer.size = size;
  return answer;
}

void expect_in_text_and_page(const Result& result, const std::string& part) {
  EXPECT_TRUE(says(unwrapped(result), part));
  EXPECT_TRUE(says(to_html(result), escaped(part)));
}

TEST(ChanceText, IsPlainForEachMethod) {
  using enum Chance::Method;
  for (const auto& [chance, words] : std::vector<std::pair<Chance, const char*>>{
           {{6.0 / 56, all, 56, 6},
            "6 of the 56 ways to split these 4 chains have an answer as good, so this could be luck. More "
            "chains would tell."},
           {{1.0 / 6, all, 6, 1},
            "Of the 6 ways to split these 4 chains, only this one has an answer as good, but with so few"},
           {{1, all, 6, 6}, "All of the 6 ways"},
           {{0.25, sampled, 40, 10},
            "10 of 40 ways to split these 4 chains, tried at random, have an answer as good, so"},
           {{0.005, sampled, 200, 1},
            "Unlikely to be luck: of 200 ways to split these 4 chains, tried at random, only this one"},
           {{1.0 / 1299, bound}, "Unlikely to be luck: at most 1 in 1,200 of the ways"},
           {{0, bound}, "Unlikely to be luck: fewer than one in a million of the ways"},
           {{1, bound}, "This could be luck: it would have taken too long"},
       }) {
    Result result = found();
    result.chance = chance;
    expect_in_text_and_page(result, words);
    const std::string text = unwrapped(result);
    EXPECT_EQ(text.find("luck") < text.find("Margin"), chance.value > 0.05) << text;
    EXPECT_EQ(static_cast<bool>(says(to_props(result), "could be luck")), chance.value > 0.05);
  }
}

TEST(Text, NeverCallsProvenWhatIsNot) {
  Result result = found();
  expect_in_text_and_page(result, "proven least");
  EXPECT_FALSE(says(unwrapped(result), "not proven"));
  result.proven = false;
  expect_in_text_and_page(result, "not proven least");
  EXPECT_TRUE(says(to_props(result), "not proven least"));
  EXPECT_TRUE(says(to_json(result), R"("proven":false)"));
  result.status = Status::none;
  result.answers.clear();
  expect_in_text_and_page(result, "was found that separates");
  expect_in_text_and_page(result, "so an answer may exist");
}

TEST(Text, ShowsWiderAnswersAlternativesAndUnlabelledChains) {
  Result result = found();
  result.wider = answer_for(R"(!"h" U "a")", 3);
  result.wider->margin = 0.7;
  result.alternatives = {answer_for(R"(G "b")", 2)};
  result.unlabelled = {{path("u<0>"), true}, {path("u1"), false}, {path("u2"), true}};
  result.ask_next = 1;
  result.rivals = {{R"(P>0.5 [ F "a" ])", 0.25, false}, {R"(P>0.1 [ G "b" ])", 0.5, true}};
  add_english(result);
  const std::string text = to_text(result);
  EXPECT_EQ(text.substr(text.find("At size")),
            R"(At size 3 the margin is much wider, 0.7, so this may be the real difference:
  P>0.5 [ !"h" U "a" ]
  Good chains reach a without first meeting h more than 50% of the time (90% at
  worst); bad chains do so at most 20% of the time.

Alternatives, each without the labels of the answers before it:
  size  margin  good      bad       formula
     2  0.03    0.9 to 1  0 to 0.2  P>0.5 [ G "b" ]

Of 3 unlabelled chains, the answer takes 2 for good and 1 for bad:
  good  u<0>, u2
  bad   u1
Label u1 next: the formulas that fit so far disagree on it most.
  takes it for  its probability  formula
  bad           0.25             P>0.5 [ F "a" ]
  good          0.5              P>0.1 [ G "b" ]
)");
  for (const char* part :
       {R"(P>0.5 [ !"h" U "a" ])", R"(P>0.5 [ G "b" ])", "u<0>", "Label u1 next", R"(P>0.1 [ G "b" ])"})
    expect_in_text_and_page(result, part);
  EXPECT_TRUE(says(to_json(result), R"("predicted":"neg"})"));
  EXPECT_TRUE(text.ends_with(question_text({path("u1"), result.rivals}).substr(2)));
}

TEST(Text, DoesNotDenyAnAnswerThatCameTooLateForTheUnlabelledChains) {
  Result result = found();
  result.status = Status::stopped;
  result.unlabelled = {{path("u")}};
  expect_in_text_and_page(result, "The stop came before the answer was tried on the 1 unlabelled chain.");
}

TEST(Text, ReadsADescriptionFromTheGeneralToTheSpecific) {
  Result result = sample(2, 1);
  result.status = Status::found;
  result.baseline = Baseline::aimless;
  result.options.frontier = true;
  result.chance = Chance{1.0 / 3, Chance::Method::all, 3, 1};
  result.answers = {answer_for(R"(F "a")", 2, {1, 0.9, 0.4}),
                    answer_for(R"(!"h" U "a")", 3, {0.9, 0.8, 0.25})};
  add_english(result);
  EXPECT_EQ(to_text(result), R"(What the runs of the 2 chains do, from the general to the specific:

1. They eventually reach a.
   Probability 0.9 to 1, against 0.4 in the baseline.
   P>0.5 [ F "a" ]

2. Most of them reach a without first meeting h.
   Probability 0.8 to 0.9, against 0.25 in the baseline.
   P>0.5 [ !"h" U "a" ]

The baseline is aimless: at each step it stops for good with probability 1/4,
and else moves at random to any set of labels that was seen.
Learned from 2 chains and a baseline, searching up to size 10.
)");
  EXPECT_EQ(result.answers[0].english,
            "In each chain, at least 90% of the runs eventually reach a; in the baseline the share is 40%.");
  expect_in_text_and_page(result, "Probability 0.8 to 0.9, against 0.25 in the baseline.");
  EXPECT_FALSE(says(to_html(result), "luck"));
}

TEST(Deadlines, AreOfferedWhereTheyWouldGiveAnAnswer) {
  Result result = sample(2, 2);
  result.equal_pairs = {{0, 2}};
  result.with_deadline = answer_for(R"(F<=2 "a")", 3);
  result.with_deadline->atoms[0].by_deadline = {
      {0, 0.5, 1, 1}, {0, 0.4, 0.9, 1}, {0, 0, 0.2, 1}, {0, 0, 0, 1}};
  add_english(result);
  expect_in_text_and_page(result, "No formula without a step bound tells c0 (good) from c2 (bad).");
  EXPECT_TRUE(says(unwrapped(result), "Good chains reach a within two steps"));
  EXPECT_TRUE(says(unwrapped(result), "use --deadlines 2."));
  const std::string page = to_html(result);
  EXPECT_TRUE(says(page, ">--deadlines 2</code>.</li>"));
  EXPECT_TRUE(says(
      page, R"(class="band bad" points="0,220.0 1,220.0 2,176.0 3,0.0 3,0.0 2,220.0 1,220.0 0,220.0 ")"));
  EXPECT_TRUE(says(page, R"(x="66.67%" y="-10.0" dx="0">k = 2<)"));
}

TEST(Keywords, ReplaceFlagsButNotTheUsersText) {
  Result result = sample(2, 10);
  result.chains[3] = path("run --frontier");
  result.closest = atom_answer(0.5, std::vector<double>(12, 0.25), {3});
  result.warnings = {"run --frontier has no labels; add some with --props"};
  for (std::string text : {unwrapped(result, {.keywords = true}), to_html_with(result, {.keywords = true})}) {
    text = text.substr(text.find("Closest"));
    EXPECT_TRUE(says(text, "max_errors=1"));
    EXPECT_TRUE(says(text, "run --frontier (bad)"));
    for (const char* flag : {"--max", "--label", "--props", "--delta", "frontier=True"})
      EXPECT_FALSE(says(text, flag));
  }
}

TEST(Parsed, TakesTheValueUnlessItIsMissingOrOutOfDate) {
  Answer answer = atom_answer(0.5, {1, 0});
  EXPECT_EQ(to_string(*parsed(answer)), answer.formula);
  answer.parsed = std::make_shared<logic::Specification>(logic::parse_property(answer.formula));
  EXPECT_EQ(parsed(answer), answer.parsed);
  answer.formula = R"(P>0.5 [ G "b" ])";
  EXPECT_EQ(to_string(*parsed(answer)), answer.formula);
}

TEST(Json, OwnsUpToAFaultOfOurs) {
  const std::string json = to_json(InternalError("no verdict"));
  EXPECT_TRUE(json.starts_with(R"({"schema":1,"status":"error","message":)") &&
              json.ends_with(R"("internal":true})"))
      << json;
}

}  // namespace
}  // namespace probspec::report
