// MDPs in the formats that list their transitions.
#include "formats/chains.hpp"

namespace probspec::testing {
namespace {

// It starts in state 2, and nothing reaches state 0, so the file's numbers differ from any that we might
// count.
const std::string kMdpTra =
    "4 5 6\n0 0 0 1 rest\n2 1 1 1 walk\n2 0 1 1/3 leap\n1 0 1 1 rest\n3 0 3 1 rest\n2 0 3 2/3 leap\n";
const std::string kMdpLab = "0=\"init\" 1=\"across\"\n2: 0\n1: 1\n";
const std::string kMdpSta = "(x,wet)\n0:(9,false)\n1:(5,false)\n2:(4,false)\n3:(4,true)\n";
const std::string kMdpDrn = R"(@type: MDP
@nr_states
4
@nr_choices
5
@model
state 0 [0]
//[!wet	& x=9]
	action rest [1]
		0 : 1
state 1 across
//[!wet	& x=5]
	action __NOLABEL__
		1 : 1
state 2 init
//[!wet	& x=4]
	action leap
		1 : 1/3
		3 : 2/3
	action walk
		1 : 1
state 3
//[	& x=4]
	action rest
		3 : 1
)";
const std::string kLeaping = "0>1:1/3 0>2:2/3 1>1:1 2>2:1";

Chain induced(const Files& mdp, const std::string& policy, LoadOptions options = {}) {
  const Scratch scratch;
  for (const auto& [name, bytes] : mdp) scratch.write(name, bytes);
  Context context;
  return load_mdp(scratch.folder() / mdp[0].first, options, context)
      .induce_with(scratch.write("policy", policy), options, context);
}

TEST(ListedMdp, StatesGoByTheFilesNumbersOrByItsVariables) {
  for (const Files& mdp :
       {Files{{"m.tra", kMdpTra}, {"m.lab", kMdpLab}, {"m.sta", kMdpSta}}, Files{{"m.drn", kMdpDrn}}}) {
    for (const char* policy :
         {"2=leap", "2=0", "state,action\n2,leap", "wet,x,action\nfalse,4,leap", R"({"2": "leap"})",
          R"([null, null, "leap"])", R"([{"s": 2, "c": [{"index": 2, "prob": 1}]}])",
          R"([{"s": {"x": 4, "wet": false}, "c": [{"index": 0, "labels": ["leap"], "prob": 1}]}])"}) {
      const Chain chain = induced(mdp, policy, {.labels = {{"soaked", "wet & x=4"}}});
      EXPECT_EQ(transitions_of(chain), kLeaping) << mdp[0].first << ": " << policy;
      EXPECT_EQ(states_with(chain, "across"), "1");
      EXPECT_EQ(states_with(chain, "soaked"), "2");
    }
    EXPECT_EQ(transitions_of(induced(mdp, "2=walk")), "0>1:1 1>1:1");
  }
}

TEST(ListedMdp, ChoicesWithoutNamesGoByTheirPlace) {
  const Files mdp{{"m.tra", "mdp\n0 0 0 1\n0 1 1 0.25\n0 1 0 0.75\n1 0 1 1\n"},
                  {"m.lab", "#DECLARATION\ninit\n#END\n0 init\n"}};
  for (const char* policy : {"0=1", "state,action\n0.0e+00,1.0e+00", ",0,1\n0,0,1\n1,1,0", "[1, 0]",
                             R"([{"s": {"x": 7}, "c": [{"index": 1, "labels": ["go"], "prob": 1}]}])"}) {
    EXPECT_EQ(transitions_of(induced(mdp, policy)), "0>0:3/4 0>1:1/4 1>1:1") << policy;
  }
  EXPECT_TRUE(refuses([&] { induced(mdp, "(0)=1"); }, "export its .sta file too"));
  EXPECT_TRUE(
      refuses([&] { induced(mdp, R"([{"s": 1, "c": [{"index": 1, "prob": 1}]}])"); }, "another model"));
}

TEST(ListedMdp, APolicyOfCountsMustSettleWhatItsCommasAre) {
  const Files mdp{{"m.drn", kMdpDrn}};
  const std::string head = "state;action;probability\n2;leap;1,500\n";
  EXPECT_TRUE(refuses([&] { induced(mdp, head + "2;walk;500", {.normalize = true}); },
                      "policy:2: '1,500' may have a decimal mark or a mark for thousands"));
  EXPECT_EQ(transitions_of(induced(mdp, head + "2;walk;0,500", {.normalize = true})),
            "0>1:1/2 0>2:1/2 1>1:1 2>2:1");
}

TEST(ListedMdp, RescalingDoesNotHideAMissingProbability) {
  const std::string policy = "state,action,probability\n2,leap,\n2,walk,0.75";
  EXPECT_TRUE(refuses(
      [&] {
        induced({{"m.drn", kMdpDrn}}, policy, {.normalize = true});
      },
      "several need a probability each"));
}

TEST(ListedMdp, OneWithoutASecondChoiceIsAChain) {
  EXPECT_EQ(
      transitions_of(load_files({{"m.tra", "3 3 4\n0 1 1 1/3 leap\n0 1 2 2/3 leap\n1 0 1 1\n2 0 2 1\n"}})),
      kLeaping);
  EXPECT_TRUE(refuses_files({{"m.tra", kMdpTra}}, "m.tra:4: in state 2, there are several choices"));
  EXPECT_TRUE(refuses_files({{"m.drn", kMdpDrn}}, "--env"));
}

TEST(ListedMdp, FaultsAreRefusedWithTheirLine) {
  for (const auto& bad :
       Files{{"1 1\n0 0 1\n", "m.tra:1: the model is a DTMC"},
             {"1 1 1\n0 1 0 1\n", "m.tra:2: in state 0, choice 0 has no transitions"},
             {"1 2 1\n0 0 0 1\n", "m.tra:1: the header promises 2 choices, but 1"},
             {"1 1 2\n0 0 0 0.5 a\n0 0 0 0.5 b\n", "m.tra:3: in state 0, choice 0 has two actions"},
             {"1 1 1\n0 0 0 0.9\n", "m.tra:2: in state 0, choice 0, the probabilities sum to 0.9"},
             {kMdpDrn.substr(0, kMdpDrn.rfind("\taction")), "may be truncated"}}) {
    EXPECT_TRUE(refuses([&] { induced({{"m.tra", bad.first}}, "0=0"); }, bad.second));
  }
  EXPECT_EQ(transitions_of(induced({{"m.tra", "2 1 2\n0 0 0 3\n0 0 1 1\n"}}, "0=0", {.normalize = true})),
            "0>0:3/4 0>1:1/4 1>1:1");
}

}  // namespace
}  // namespace probspec::testing
