// The forms in which tools and people keep policies, and the states that they leave open.
#include <gtest/gtest.h>

#include "formats/policies/policy_file.hpp"
#include "language/models.hpp"
#include "language/program.hpp"
#include "model/induce.hpp"

namespace probspec::testing {
namespace {

// At 2 there is one action, and at 3 two that do the same.
constexpr const char* kFerry = R"(mdp
  module ferry pier : [0..3];
    [wait] pier<2 -> true;
    [sail] pier<2 -> 0.8:(pier'=pier+1) + 0.2:(pier'=3);
    [moor] pier>=2 -> true;
    [sink] pier=3 -> true;
  endmodule
)";

constexpr const char* kSailing =
    "pier=0 -> 4/5 pier=1 + 1/5 pier=3\npier=1 -> 4/5 pier=2 + 1/5 pier=3\npier=2 -> 1 pier=2\npier=3 -> 1 "
    "pier=3\n";
constexpr const char* kHesitating =
    "pier=0 -> 1/4 pier=0 + 3/5 pier=1 + 3/20 pier=3\npier=1 -> 4/5 pier=2 + 1/5 pier=3\npier=2 -> 1 pier=2\n"
    "pier=3 -> 1 pier=3\n";

model::Chain steer(const std::string& policy, const LoadOptions& options = {},
                   const std::string& mdp = kFerry) {
  support::Job job;
  const auto built = language::parse(language::Language::prism, {"ferry.nm", mdp + "\n"}, false, job)
                         ->build_mdp({}, {}, job);
  return formats::induce_from_file(*built, {"policy", policy + "\n"}, job, options);
}

TEST(PolicyForms, TitlesPlaceholdersAndNumbersDoNotChangeThePolicy) {
  for (const char* policy : {
           "Best of 40 runs, by \"reward\n\npier;action\n0;sail\n1;sail",
           "3 May: final policy\npier,action\n0,sail\n1,sail",
           "sep=|\nA title\npier|action\n0|sail\n1|sail",
           "pier,action\n0.000000000000000000e+00,sail\n1.000000000000000000e+00,sail",
           "# pier action\n0.0e+00 sail\n1.0e+00 sail",
           "# pier,action\n0,sail\n1,sail",
           "# pier action\n(0)=sail\n(1)=sail",
           "pier,action\n0,sail\n1,sail\n2,-1\n3,NaN",
           "pier,action\n0,sail\n1,sail\n2,terminal\n3,wait",
           "pier,Sail,wait\n0,1,0\n1,1.0,\n2,0,0\n3,nan,nan",
           "Exporting strategy as actions below:\n(0)=sail\n(1)=sail",
           R"json({"0": "sail", "(1,)": "sail", "[2]": null, "3": -1})json",
           R"([{"pier": 0, "action": "sail"}, {"action": "sail", "pier": 1.0}, {"pier": 3, "action": null}])",
           R"([{"s": {"pier": 1}, "c": [{"index": 3, "labels": ["sail"], "prob": 1.0}]},
               {"s": {"pier": 0}, "c": [{"index": 1, "origin": {"action-label": "sail"}, "prob": 1.0}]},
               {"s": {"pier": 2}, "c": [{"index": 4, "labels": [], "prob": 1.0}]},
               {"s": {"pier": 3}, "c": "undefined"}])",
       }) {
    const model::Chain chain = steer(policy);
    EXPECT_EQ(moves(chain), kSailing) << policy;
    EXPECT_TRUE(chain.notices.empty()) << policy;
  }
}

TEST(PolicyForms, AColumnOfRemarksBesideThoseOfActionsIsPassedOver) {
  const model::Chain chain = steer("pier,sail,wait,details\n0,1,0,calm\n1,1,0,");
  EXPECT_EQ(moves(chain), kSailing);
  EXPECT_EQ(chain.notices.size(), 1);
}

TEST(PolicyForms, EveryFormCanBeRandomised) {
  for (const char* policy : {
           "(0)=0.25:wait+0.75:sail\n(1)=1.0:sail",
           "0=7.5E-1:sail + 1/4:wait\n1=sail",
           "sail,pier,wait\n75%,0,25%\n1,1,0",
           R"({"0": {"sail": 0.75, "wait": 0.25}, "1": "sail"})",
           R"([{"s": {"pier": 0}, "c": [{"index": 0, "labels": ["wait"], "prob": 0.25},
                                        {"index": 1, "labels": ["sail"], "prob": 0.75}]},
               {"s": {"pier": 1}, "c": [{"index": 3, "labels": ["sail"], "prob": 1}]}])",
       }) {
    EXPECT_EQ(moves(steer(policy)), kHesitating) << policy;
  }
  EXPECT_EQ(moves(steer("pier,sail,wait\n0,30,10\n1,7,0", {.normalize = true})), kHesitating);
}

TEST(PolicyForms, AStrategyTakesTheFirstChoiceWhereItIsSilentAndSaysSo) {
  const model::Chain chain = steer("(0)=sail");
  EXPECT_EQ(moves(chain), "pier=0 -> 4/5 pier=1 + 1/5 pier=3\npier=1 -> 1 pier=1\npier=3 -> 1 pier=3\n");
  ASSERT_EQ(chain.notices.size(), 1);
  EXPECT_NE(chain.notices[0].text.find("leaves out the state (pier=1), where the first"), std::string::npos);
  EXPECT_TRUE(steer("(0)=sail", {.default_action = DefaultAction::first}).notices.empty());
}

TEST(PolicyForms, TheFirstChoiceIsTheOneThatPrismListsFirst) {
  const std::string start = "mdp module m x:[0..4]; [b] x=4 -> true; [a] x=0 -> (x'=1); [b] x=0 -> (x'=2);";
  const std::string end = "[a] x>0 & x<4 -> true; endmodule";
  EXPECT_EQ(moves(steer("(1)=a", {}, start + end)), "x=0 -> 1 x=2\nx=2 -> 1 x=2\n");
  EXPECT_EQ(moves(steer("(1)=a", {}, start + "[] x=0 -> (x'=3);" + end)), "x=0 -> 1 x=3\nx=3 -> 1 x=3\n");
}

TEST(PolicyForms, ADefaultActionFillsTheGapsOfATable) {
  for (const char* policy : {"pier,action\n0,sail", "pier,action\n0,sail\n1,-1"}) {
    expect_refusal([&] { steer(policy); }, policy[18] == '\0' ? 0 : 3, "--default-action");
    EXPECT_NE(moves(steer(policy, {.default_action = DefaultAction::uniform}))
                  .find("pier=1 -> 1/2 pier=1 + 2/5 pier=2 + 1/10 pier=3\n"),
              std::string::npos);
  }
}

TEST(PolicyForms, TheUniformPolicyCarriesTheFurtherLabels) {
  support::Job job;
  const auto mdp = language::parse(language::Language::prism, {"ferry.nm", kFerry}, false, job)
                       ->build_mdp({}, {{"lost", "pier=3"}}, job);
  const model::Chain chain = model::induce_uniform(*mdp, job);
  EXPECT_TRUE(moves(chain).starts_with("pier=0 -> 1/2 pier=0 + 2/5 pier=1 + 1/10 pier=3\n"));
  EXPECT_EQ(labelled(chain, "lost"), "pier=3");
}

TEST(PolicyForms, WhatCouldBeMisreadIsRefusedOnItsLine) {
  const std::tuple<const char*, std::size_t, const char*> cases[] = {
      {"Title\n\npier,action\n0,sail\n1,sial", 5, "the nearest is"},
      {"pier,sail,wiat\n0,1,0", 1, "the nearest is"},
      {"pier,sail,wait\n0,0.7,0.2\n1,1,0", 2, "--normalize"},
      {"pier,sail,wait\n0,1,0\n0,0,1", 3, "already given on line 2"},
      {"pier,action\n1.5e+00,sail", 2, "a whole number"},
      {"(0)=0.5:sail+wait", 1, "a probability and an action"},
      {"0=1", 1, "type=actions"},
      {"{\"0\": \"sail\",\n\"1\": \"fly\"}", 2, "no action"},
      {"{\"0\": [0.5, 0.5]}", 1, "probabilities by action"},
      {"[\"sail\", \"sail\"]", 1, "does not number them"},
      {R"([{"s": 0, "c": [{"index": 1, "prob": 1}]}])", 1, "--buildstateval"},
      {R"([{"s": {"pier": 0}, "c": [{"index": 1, "prob": 1}]}])", 1, "--buildchoicelab"},
      {R"([{"s": {"pier": 0}, "m": 0, "c": []}])", 1, "with memory"},
      {R"([{"s": {"dock": 0}, "c": []}])", 1, "lacks 'pier'"},
      {"{\"0\": ", 1, "syntax error in JSON"},
  };
  for (const auto& bad : cases)
    expect_refusal([&] { steer(std::get<0>(bad)); }, std::get<1>(bad), std::get<2>(bad));
}

}  // namespace
}  // namespace probspec::testing
