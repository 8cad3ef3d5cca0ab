#include <gtest/gtest.h>

#include <cmath>

#include "formats/policies/policy_file.hpp"
#include "language/models.hpp"
#include "language/program.hpp"
#include "probspec/mdp.hpp"

namespace probspec::testing {
namespace {

// Its states in PRISM's order: (0,false) (0,true) (1,false) (1,true) (2,true).
constexpr const char* kRoad = R"(mdp
  module road x : [0..2] init 1; hurt : bool;
    [back] x=1 -> (x'=0);
    [rush] x=1 -> 0.5:(x'=2)&(hurt'=true) + 0.5:(hurt'=true);
    [wait] x=0 -> true;
  endmodule
  label "home" = x=0;
)";

std::shared_ptr<const model::Mdp> mdp_of(const std::string& text, const Definitions& labels = {}) {
  support::Job job;
  return language::parse(language::Language::prism, {"mdp.prism", text + "\n"}, false, job)
      ->build_mdp({}, labels, job);
}

model::Chain follow(const std::string& policy, const std::string& mdp = kRoad,
                    const Definitions& labels = {}) {
  support::Job job;
  return formats::induce_from_file(*mdp_of(mdp, labels), {"policy.txt", policy + "\n"}, job);
}

TEST(PolicyFile, EveryWayToWriteOnePolicyGivesItsChain) {
  for (const char* policy : {
           "(1,false)=rush\n(1,true)=back",
           "# exported\n( 1, false ) = rush\n\n(1,true):back\n(0,true)=\n(2,true)=-",
           "2=rush\n3=back\n1=?",
           "x,hurt,action\n1,false,rush\n1,true,back",
           "Action;HURT;X;\nRush;FALSE;1;\n;;;\nback;TRUE;1,0;",
           "sep=|\n\"x\"| \"hurt\" |action\n\"1\"|0|\"rush\"\n1|1|back",
           "\tx\thurt\taction\tprobability\n0\t1.0\tFalse\trush\t1\n1\t1\tTrue\tback\t\n2\t1\tFalse\twait\t0",
       }) {
    EXPECT_EQ(moves(follow(policy)),
              "x=0, hurt=true -> 1 x=0, hurt=true\n"
              "x=1, hurt=false -> 1/2 x=1, hurt=true + 1/2 x=2, hurt=true\n"
              "x=1, hurt=true -> 1 x=0, hurt=true\n"
              "x=2, hurt=true -> 1 x=2, hurt=true\n")
        << policy;
  }
}

TEST(PolicyFile, ProbabilitiesAreReadAsSpreadsheetsWriteThem) {
  for (const char* quarter : {"0.25", "\"0,25\"", "1/4", "25%", "\"25,0 %\"", "2.5E-01"}) {
    const std::string all = moves(follow(std::string("x,hurt,action,probability\n1,0,back,") + quarter +
                                         "\n1,0,rush,0.75\n1,1,back,1"));
    EXPECT_NE(all.find("x=1, hurt=false -> 1/4 x=0, hurt=false + 3/8 x=1, hurt=true + 3/8 x=2, hurt=true\n"),
              std::string::npos)
        << quarter;
  }
}

TEST(PolicyFile, MemoryStartsAsInTheFirstRowAndIsKeptWhereNoRowChangesIt) {
  const model::Chain chain =
      follow("x;hurt;memory;action;Next Memory\n1;1;bold;rush;shy\n1;0;bold;rush;\n1;1;shy;back;shy", kRoad,
             {{"sore", "hurt & \"home\""}});
  EXPECT_EQ(labelled(chain, "init"), "x=1, hurt=false, memory=bold");
  EXPECT_EQ(labelled(chain, "deadlock"), "x=2, hurt=true, memory=bold; x=2, hurt=true, memory=shy");
  EXPECT_EQ(labelled(chain, "sore"), "x=0, hurt=true, memory=shy");
  EXPECT_EQ(where(follow("x,hurt,memory,action,next_memory\n1,0,7,back,3.0"), "memory=3"),
            "x=0, hurt=false, memory=3");
}

TEST(PolicyFile, AColumnOfRemarksIsPassedOverWithANotice) {
  const model::Chain chain = follow("x,hurt,Remarks,action\n1,0,\"safe, \"\"slow\"\"\nand dull\",back");
  EXPECT_EQ(labelled(chain, "home"), "x=0, hurt=false");
  ASSERT_EQ(chain.notices.size(), 1);
  EXPECT_NE(chain.notices[0].text.find("Remarks"), std::string::npos);
}

TEST(PolicyFile, OnlyWhatThePolicyReachesIsBuilt) {
  EXPECT_EQ(moves(follow("(0)=", "module m n : int; [up] true -> (n'=n+1); [] true -> true; endmodule")),
            "n=0 -> 1 n=0\n");
}

TEST(PolicyFile, BadPoliciesAreRefusedWithLineAndCause) {
  struct Case {
    const char* text;
    std::size_t line;
    const char* cause;
  };
  const Case cases[] = {
      {"", 0, "empty"},
      {"x,hurt,action", 0, "no action for any state"},
      {"dtmc", 1, "no policy"},
      {"x,hurt,action\n1,0,rush", 0, "in state (x=1, hurt=true), the policy gives no action"},
      {"x,hurt,action\n1,0,", 2, "in state (x=1, hurt=false), the policy names no action"},
      {"(1,true)=back\n(1,false)=wait", 2, "[wait], which is not enabled"},
      {"(1,false)=bakc", 1, "the nearest is"},
      {"(1,false)=back\n(1,false)=rush", 2, "already has an action, on line 1"},
      {"(1)=back", 1, "has 1 value, but the MDP has 2 variables"},
      {"(3,false)=back", 1, "outside its range [0..2]"},
      {"(1,maybe)=back", 1, "true or false"},
      {"(1,false),0=back", 1, "with memory"},
      {"5=back", 1, "states are 0 to 4"},
      {"x,action\n1,back", 1, "hurt"},
      {"x,hurt,action,probabilty", 1, "the nearest is"},
      {"x,X,hurt,action", 1, "two columns"},
      {"x,hurt,action,next_memory", 1, "is missing"},
      {"x,hurt,action\n1.5,0,back", 2, "a whole number"},
      {"x,hurt,action\n1,0", 2, "has 2 cells"},
      {"x,hurt,action\n1,0,\"back", 2, "never closed"},
      {"x,hurt,action,memory\n1,0,back,", 2, "memory is empty"},
      {"x,hurt,action,probability\n1,0,back,0,5", 2, "decimal comma"},
      {"x,hurt,action,probability\n1,0,back,-1", 2, "negative"},
      {"x,hurt,action,probability\n1,0,back,0.5\n1,0,rush,0.4", 2, "sum to 0.9"},
  };
  for (const Case& bad : cases) expect_refusal([&] { follow(bad.text); }, bad.line, bad.cause);
  expect_refusal(
      [] { follow("(false)=a", "module m b : bool; [a] true -> true; [a] !b -> (b'=true); endmodule"); }, 1,
      "several choices have the action [a]");
  expect_refusal([] { mdp_of("dtmc module m b : bool; endmodule"); }, 1, "a DTMC, not an MDP");
  expect_refusal([] { mdp_of(kRoad, {{"far", "y=2"}}); }, 0, "unknown name 'y'");
}

// In state 0, "stay" loops and "go" leads to 1 or 2. State 1 can only go back, and state 2 has no move.
struct Arrays {
  Mdp make() {
    return {{row_start, column, probability}, actions, {{{"end", {2}}}, initial}, "mdp", context};
  }
  Chain induce(std::vector<Decision> in_start) {
    const auto decide = [&](std::span<const std::int64_t> state, std::size_t) {
      return state[0] == 0 ? in_start : std::vector<Decision>();
    };
    return make().induce({decide}, "chain", context);
  }

  std::vector<std::int64_t> row_start{0, 1, 5, 6, 7, 7, 7};
  std::vector<std::int64_t> column{0, 2, 1, 2, 0, 1, 0};
  std::vector<double> probability{1, 0.1, 0.7, 0.2, 0, 0, 1};
  std::vector<std::string> actions{"stay", "go"};
  std::vector<double> initial;
  Context context;
};

TEST(ArrayMdp, RandomisedPoliciesMixTheMoves) {
  Arrays arrays;
  const Chain chain = arrays.induce({{0, 0.5}, {1, 0.5}});
  EXPECT_EQ(
      moves(chain.data()),
      "state=0 -> 1/2 state=0 + 7/20 state=1 + 3/20 state=2\nstate=1 -> 1 state=0\nstate=2 -> 1 state=2\n");
  EXPECT_EQ(labelled(chain.data(), "end"), "state=2");
  EXPECT_EQ(arrays.context.warnings().size(), 1);
  EXPECT_EQ(arrays.induce({{0, 1}, {1, 0}}).states(), 1);
}

TEST(ArrayMdp, MemoryAndTheStartCarryOver) {
  Arrays arrays;
  arrays.initial = {0, 0.25, 0.75};
  const auto decide = [](std::span<const std::int64_t> state, std::size_t) {
    return std::vector<Decision>{{state[0] == 1 ? 1U : 0U, 1, 0}};
  };
  const Chain chain = arrays.make().induce({decide, 1, {"late", "early"}}, "chain", arrays.context);
  EXPECT_EQ(labelled(chain.data(), "init"), "state=1, memory=early; state=2, memory=early");
  EXPECT_EQ(where(chain.data(), "state=0"), "state=0, memory=late");
  EXPECT_EQ(chain.data().table.value[chain.data().initial[0].probability], 0.25);
}

TEST(ArrayMdp, BadArraysAndDecisionsNameTheStateAndAction) {
  const std::pair<std::function<void(Arrays&)>, const char*> cases[] = {
      {[](Arrays& given) { given.probability[1] = std::nan(""); }, "state 0, action go"},
      {[](Arrays& given) { given.probability[6] = -1; }, "state 1, action go"},
      {[](Arrays& given) { given.probability[0] = 0.5; },
       "state 0, action stay: the probabilities sum to 0.5"},
      {[](Arrays& given) { given.column[0] = 3; }, "state 0, action stay"},
      {[](Arrays& given) { given.row_start.pop_back(); }, "has 5 rows"},
      {[](Arrays& given) { given.actions.clear(); }, "one action at least"},
      {[](Arrays& given) { given.actions[1] = "stay"; }, "twice"},
      {[](Arrays& given) { given.induce({}); }, "in state (state=0), the policy gives no action"},
      {[](Arrays& given) { given.induce({{2}}); }, "the actions are 0 to 1"},
      {[](Arrays& given) {
         given.induce({{0, 0.5}});
       },
       "sum to 0.5"},
      {[](Arrays& given) {
         given.induce({{1, std::nan("")}});
       },
       "for the action [go], a probability is NaN"},
  };
  for (const auto& bad : cases) {
    Arrays arrays;
    expect_refusal([&] { bad.first(arrays), arrays.make(); }, 0, bad.second);
  }
}

}  // namespace
}  // namespace probspec::testing
