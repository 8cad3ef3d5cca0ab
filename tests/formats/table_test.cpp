// Chains in CSV, and formats that are not read.
#include "formats/logs.hpp"

namespace probspec::testing {
namespace {

// Such as "a>b:1/2 a>c:1/2", with the names of the states.
std::string moves_in(const std::string& text, const LoadOptions& options = {}) {
  const Chain chain = load_csv(text, options);
  std::string moves = " " + transitions_of(chain);
  for (const std::string& label : chain.labels()) {
    const std::string state = states_with(chain, label);
    for (const auto& [from, to] :
         Files{{" " + state + ">", " " + label + ">"}, {">" + state + ":", ">" + label + ":"}}) {
      for (std::size_t at = 0; (at = moves.find(from, at)) != std::string::npos; at += to.size())
        moves.replace(at, from.size(), to);
    }
  }
  return moves.substr(1);
}

TEST(ChainTable, MatchesRowsAndColumnsByName) {
  const std::string text = ",run,rest,quit\nrest,0.1,0.9,0\nrun,1/3,,2/3\nquit,0,0,1\n";
  EXPECT_EQ(moves_in(text), "run>run:1/3 run>quit:2/3 rest>run:1/10 rest>rest:9/10 quit>quit:1");
  const Chain chain = load_csv(text);
  EXPECT_EQ(states_with(chain, "init"), states_with(chain, "rest"));
  EXPECT_EQ(moves_in(text, {.initial = "run"}), "run>run:1/3 run>quit:2/3 quit>quit:1");
  EXPECT_TRUE(refuses_csv(text, "no state 'rset'; did you mean 'rest'?", {.initial = "rset"}));
}

TEST(ChainTable, ReadsWhatSpreadsheetsSave) {
  for (const char* text :
       {"from,to,probability\na,a,0.25\na,b,0.75\n",
        "Moves\n\nWeight\tTarget\tSource\n.25\ta\ta\n75e-2\tb\ta\n", ";a;b\na;0,25;0,75\nb;0,00;1,00\n",
        ";a;b\na;25,0%;75,0%\nb;-1,5E-17;100,0%\n", "Rates;;\r\n;a;b\r\na;0,250;0,750\r\nb;0;1\r\n;;\r\n",
        "state,a,b\na,25%,75 %\nb,-1e-17,100%\n"})
    EXPECT_EQ(moves_in(text), "a>a:1/4 a>b:3/4 b>b:1") << text;
}

TEST(ChainTable, RescalesCountsOnlyOnRequest) {
  const std::string counts = "from;b;c\na;6;2\nb;0;5\n";
  EXPECT_TRUE(refuses_csv(counts, "--normalize"));
  EXPECT_EQ(moves_in(counts, {.normalize = true}), "b>c:1 c>c:1 a>b:3/4 a>c:1/4");
  EXPECT_EQ(moves_in("from,to,count\na,b,\"1,000,000\"\na,a,\"3,000,000\"\n", {.normalize = true}),
            "a>a:3/4 a>b:1/4 b>b:1");
  EXPECT_TRUE(refuses_csv("from;to;count\na;b;1,500\na;a;2\n", "mark for thousands", {.normalize = true}));
  EXPECT_TRUE(refuses_csv(",a,b\na,1,3\nb,0,2\nSum,1,5\n", "log.csv:4: the row seems to hold sums",
                          {.normalize = true}));
  EXPECT_TRUE(
      warns("from,to,n\nad,ad,1\nAd,ad,1\n", "'ad' and 'Ad' count as two states", {.normalize = true}));
  EXPECT_TRUE(warns(",a,b\na,0.9,0.5\nb,0.1,0.5\n", "may need transposing", {.normalize = true}));
  EXPECT_TRUE(warns(",a,b\na,0.9,0\nb,0.1,0\n", "may need transposing", {.normalize = true}));
  EXPECT_TRUE(refuses_csv(",a,b,Total\na,1,3,4\nb,0,2,2\n", "seems to hold sums", {.normalize = true}));
}

TEST(ChainTable, NamesTheLineAndCauseOfAFault) {
  EXPECT_TRUE(refuses_csv(",a,b\na,0.9,0.5\nb,0.1,0.5\n", "log.csv:2: from 'a'"));
  EXPECT_TRUE(refuses_csv(",a,b\na,0.9,0.5\nb,0.1,0.5\n", "transpose"));
  EXPECT_TRUE(refuses_csv(",a,b\na,0,1\nb,x,1\n", "log.csv:3:"));
  EXPECT_TRUE(refuses_csv(",a,b\na,0,1\na,1,0\n", "log.csv:3: the state 'a' has a row already"));
  EXPECT_TRUE(refuses_csv(",a,b\na,1/3%,1%\nb,1,0\n", "found '1/3%'", {.normalize = true}));
  EXPECT_TRUE(refuses_csv(";a;b\na;\u22120,5;0,5\nb;1;0\n", "-0.5 is negative"));
  EXPECT_TRUE(refuses_csv(",a,a\na,0,1\n", "two columns are called 'a'"));
  EXPECT_TRUE(refuses_csv(",a,Bad\na,0,1\nbad,1,0\n", "spelled differently"));
  EXPECT_TRUE(refuses_csv("from,to,probability\na,b,\n", "log.csv:2: the edge has no probability"));
  EXPECT_TRUE(refuses_csv("from,action,to,probability\na,go,b,1\n", "MDP"));
}

TEST(ChainTable, TakesNoRowOfNumbersForAHeader) {
  for (const char* text : {"0.5,0.5\n0,1\n", "0,1,0\n0,0,1\n1,0,0\n", "0,1,2\n0,0.5,0.5\n1,0,0\n"})
    EXPECT_TRUE(refuses_csv(text, "a matrix needs names"));
  EXPECT_EQ(transitions_of(load_csv(",0,1\n0,0,1\n1,1,0\n")), "0>1:1 1>0:1");
  EXPECT_EQ(transitions_of(load_files({{"m.txt", "3\t4\n0\t1\t0.25\n0\t2\t0.75\n1\t1\t1\n2\t2\t1\n"}})),
            "0>1:1/4 0>2:3/4 1>1:1 2>2:1");
  EXPECT_EQ(episodes_in(",0,1,episode,action\n0,.5,.2,0,1\n1,.5,.2,0,0\n2,.5,.2,1,0\n3,.5,.2,1,1\n"),
            "0: 1 0 | 1: 0 1");
}

TEST(ForeignFormats, AreNamedForModelsPoliciesAndLogs) {
  const Scratch scratch;
  const LoadOptions as_policy{.env =
                                  scratch.write("m.nm", "mdp module m x:bool; [go] true -> true; endmodule")};
  const std::vector<std::pair<Files::value_type, std::string>> cases{
      {{"a.dot", "// learned\ndigraph g {\nq0 -> q0;\n}\n"}, "Graphviz"},
      {{"a.pm", "strict digraph{a->b}"}, "Graphviz"},
      {{"a.trace", "1,0;0,1::1\n---\n0,0::0\n"}, ".trace sample"},
      {{"a.xlsx", "PK\3\4rest"}, "Excel"},
      {{"a.csv", "\xd0\xcf\x11\xe0\xa1\xb1"}, "Excel"},
      {{"a.parquet", "PAR1\x15\4"}, "Parquet"},
      {{"a.pkl", "\x80\4\x95"}, "pickle"},
      {{"a.zip", "PK\3\4rest"}, "zip files are not supported"}};
  for (const auto& [file, name] : cases) {
    EXPECT_TRUE(refuses_files({file}, name));
    EXPECT_TRUE(refuses_files({file}, name, as_policy));
  }
  EXPECT_EQ(episodes_in("graph id,case,event\n{1},1,a\n"), "1: a");
}

}  // namespace
}  // namespace probspec::testing
