#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "formats/policies/policy_file.hpp"
#include "language/models.hpp"
#include "language/program.hpp"

namespace probspec::testing {
namespace {

// JSON is written here with single quotes.
std::unique_ptr<const language::Program> parse(std::string text) {
  std::replace(text.begin(), text.end(), '\'', '"');
  support::Job job;
  return language::parse(language::Language::jani, {"model.jani", text + "\n"}, false, job);
}

model::Chain jani(const std::string& text, const Definitions& constants = {}) {
  support::Job job;
  return parse(text)->build_chain(constants, job);
}

std::string op(const std::string& left, const std::string& name, const std::string& right) {
  return "{'op':'" + name + "','left':" + left + ",'right':" + right + "}";
}

std::string op(const std::string& name, const std::string& operand) {
  return "{'op':'" + name + "','exp':" + operand + "}";
}

std::string at(const std::string& array, const std::string& index) {
  return "{'op':'aa','exp':" + array + ",'index':" + index + "}";
}

std::string call(const std::string& function, const std::string& arguments) {
  return "{'op':'call','function':'" + function + "','args':[" + arguments + "]}";
}

std::string set(const std::string& reference, const std::string& value, int index = 0) {
  return "{'ref':" + reference + ",'value':" + value + ",'index':" + std::to_string(index) + "}";
}

std::string edge(const std::string& guard, const std::string& assignments, const std::string& more = "") {
  return "{" + more + "'location':'l','guard':{'exp':" + guard +
         "},'destinations':[{'location':'l','assignments':[" + assignments + "]}]}";
}

std::string automaton(const std::string& name, const std::string& edges, const std::string& more = "") {
  return "{" + more + "'name':'" + name + "','locations':[{'name':'l'}],'initial-locations':['l'],'edges':[" +
         edges + "]}";
}

const std::string kDigit = "{'kind':'bounded','base':'int','lower-bound':-9,'upper-bound':9}";

std::string digit(const std::string& name, int start = 0) {
  return "{'name':'" + name + "','type':" + kDigit + ",'initial-value':" + std::to_string(start) + "}";
}

// `more` is on line 1, the variables on line 2, and the automata on line 3.
std::string network(const std::string& variables, const std::string& automata, const std::string& system,
                    const std::string& more = "", const std::string& type = "dtmc") {
  return "{" + more + "'jani-version':1,'type':'" + type +
         "','actions':[{'name':'go'},{'name':'on'}],\n'variables':[" + variables + "],\n'automata':[" +
         automata + "],\n'system':" + system + "}";
}

const std::string kAlone = "{'elements':[{'automaton':'a'}]}";
const std::string kTogether =
    "{'elements':[{'automaton':'a'},{'automaton':'b'}],'syncs':[{'synchronise':['go','on']}]}";
const std::string kAtStart = op("'x'", "=", "-3");
const std::string kList = "{'name':'v','type':{'kind':'array','base':" + kDigit +
                          "},'initial-value':{'op':'ac','var':'i','length':3,'exp':" + op("'i'", "*", "2") +
                          "}}";

// Goes from x=-3 to x=value.
std::string assigning(const std::string& value, const std::string& more = "",
                      const std::string& variables = "") {
  return network(digit("x", -3) + variables, automaton("a", edge(kAtStart, set("'x'", value))), kAlone, more);
}

TEST(Jani, OperatorsHaveTheirMeaning) {
  const std::string half = op("'x'", "/", "2");
  const auto when = [](const std::string& test) {
    return "{'op':'ite','if':" + test + ",'then':1,'else':0}";
  };
  const std::pair<std::string, int> cases[] = {
      {op("abs", "'x'"), 3},
      {op("sgn", half), -1},
      {op("trc", half), -1},
      {op("floor", half), -2},
      {op("ceil", half), -1},
      {op("'x'", "%", "5"), 2},
      {op("floor", op(half, "%", "2.5")), 1},
      {op("'x'", "pow", "2"), 9},
      {op("floor", op(op("2", "pow", "'x'"), "*", "40")), 5},
      {op("floor", op("9", "log", "2")), 3},
      {op("floor", "{'constant':'π'}"), 3},
      {op(op("'x'", "max", "4"), "-", op("'x'", "min", "0")), 7},
      {when(op(op("'x'", "≥", "0"), "⇒", "false")), 1},
      {when(op(op("¬", op("'x'", "≠", "-3")), "∧", op(op("'x'", ">", "0"), "∨", op("'x'", "≤", "-4")))), 0},
      {at("{'op':'av','elements':[5,6,7,8]}", op("abs", "'x'")), 8},
  };
  for (const auto& [value, expected] : cases) {
    EXPECT_EQ(labelled(jani(assigning(value)), "deadlock"), fmt::format("x={}", expected)) << value;
  }
}

TEST(Jani, LocationsGiveLabelsAndProbabilitiesAreExact) {
  const model::Chain chain = jani(
      network("{'name':'done','type':'bool','transient':true,'initial-value':false},"
              "{'name':'cost','type':'real','transient':true,'initial-value':0.5}",
              "{'name':'a','initial-locations':['s','t'],'locations':[{'name':'s'},{'name':'t'},{'name':'u',"
              "'transient-values':[{'ref':'done','value':true}]}],'edges':[{'location':'s','destinations':["
              "{'location':'t','probability':{'exp':'p'},'assignments':[{'ref':'cost','value':2}]},"
              "{'location':'u','probability':{'exp':'q'}}]}]}",
              kAlone,
              "'constants':[{'name':'p','type':'real'},{'name':'q','type':'real','value':" +
                  op("1.0", "-", "'p'") + "}],"),
      {{"p", "1/3"}});
  EXPECT_EQ(moves(chain),
            "a_location=s -> 1/3 a_location=t + 2/3 a_location=u\n"
            "a_location=t -> 1 a_location=t\na_location=u -> 1 a_location=u\n");
  EXPECT_EQ(labelled(chain, "init"), "a_location=s; a_location=t");
  EXPECT_EQ(where(chain, "\"done\" & q>p"), "a_location=u");
  EXPECT_EQ(labelled(chain, "cost"), "no such label");
}

TEST(Jani, AssignmentsTakePlaceByIndexAcrossAutomata) {
  const std::string first = edge(kAtStart, set("'x'", op("'y'", "+", "1"), 1), "'action':'go',");
  const std::string second =
      edge("true", set("'y'", op("abs", "'x'")) + "," + set("'y'", op("'x'", "*", "2"), 2), "'action':'on',");
  const std::string blocked = edge("true", set("'y'", "1"), "'action':'go',");
  EXPECT_EQ(
      moves(jani(network(digit("x", -3) + "," + digit("y"),
                         automaton("a", first) + "," + automaton("b", second + "," + blocked), kTogether))),
      "x=-3, y=0 -> 1 x=4, y=8\nx=4, y=8 -> 1 x=4, y=8\n");
}

TEST(Jani, EachElementOfTheSystemHasItsOwnVariables) {
  const model::Chain chain = jani(
      network("", automaton("a", edge(kAtStart, set("'x'", "1")), "'variables':[" + digit("x", -3) + "],"),
              "{'elements':[{'automaton':'a'},{'automaton':'a'}]}"));
  EXPECT_EQ(chain.graph.states(), 4);
  EXPECT_EQ(labelled(chain, "deadlock"), "a_x=1, a_x_2=1");
}

TEST(Jani, ArraysAreReadAndWrittenAtAnyIndex) {
  const std::string step = set(at("'v'", "'x'"), op(at("'v'", op("'x'", "+", "1")), "+", "1")) + "," +
                           set("'x'", op("'x'", "+", "1"));
  const model::Chain chain =
      jani(network(digit("x") + "," + kList, automaton("a", edge(op("'x'", "<", "2"), step)), kAlone));
  EXPECT_EQ(labelled(chain, "deadlock"), "x=2, v[0]=3, v[1]=5, v[2]=4");
  EXPECT_EQ(where(chain, "v[0]=3 & v[1]=2"), "x=1, v[0]=3, v[1]=2, v[2]=4");
}

TEST(Jani, InitialStatesMayBeRestricted) {
  const std::string restriction = "'restrict-initial':{'exp':" + op(op("'x'", "*", "'x'"), "=", "4") + "},";
  EXPECT_EQ(
      labelled(jani(network("{'name':'x','type':" + kDigit + "}", automaton("a", ""), kAlone, restriction)),
               "init"),
      "x=-2; x=2");
}

std::string doubling_functions(const std::string& argument) {
  const std::string head = "'type':'int','parameters':[{'name':'n','type':'int'}],'body':";
  std::string functions = "'functions':[{'name':'f0'," + head + op("abs", "'n'") + "}";
  for (int level = 1; level <= 80; ++level) {
    const std::string inner = call(fmt::format("f{}", level - 1), argument);
    functions += fmt::format(",{{'name':'f{}',{}{}}}", level, head, op(inner, "max", inner));
  }
  return functions + "],";
}

TEST(Jani, FunctionsThatDoubleAndDeepNestingStayCheap) {
  EXPECT_EQ(labelled(jani(assigning(call("f80", "'x'"), doubling_functions("'n'"))), "deadlock"), "x=3");
  const std::string deep = repeated("{'op':'max','right':2,'left':", 20'000) + "'x'" + repeated("}", 20'000);
  EXPECT_EQ(labelled(jani(assigning(deep)), "deadlock"), "x=2");
}

TEST(Jani, AnMdpTakesPolicies) {
  const std::string edges = edge(kAtStart, set("'x'", "1"), "'action':'go',") + "," +
                            edge(kAtStart, set("'x'", "2"), "'action':'on',");
  support::Job job;
  const auto mdp =
      parse(network(digit("x", -3), automaton("a", edges), kAlone, "", "mdp"))->build_mdp({}, {}, job);
  EXPECT_EQ(moves(formats::induce_from_file(*mdp, {"policy.txt", "(-3)=on\n"}, job)),
            "x=-3 -> 1 x=2\nx=2 -> 1 x=2\n");
}

TEST(Jani, BadAndUnsupportedModelsAreRefusedByName) {
  struct Case {
    std::string text;
    std::size_t line;
    const char* cause;
  };
  const std::string both_write = automaton("a", edge("true", set("'x'", "1"), "'action':'go',")) + "," +
                                 automaton("b", edge("true", set("'x'", "2"), "'action':'on',"));
  const std::string passing = edge("true", set("'t'", "1") + "," + set("'x'", "'t'", 1));
  const Case cases[] = {
      {"{'a':\n[1,}", 2, "syntax error in JSON"},
      {"{'a':1,'a':2}", 1, "has 'a' twice"},
      {"[]", 1, "no JANI model"},
      {repeated("[", 100'000), 1, "syntax error in JSON"},
      {"{'jani-version':2}", 1, "version '2'"},
      {network("", "", kAlone, "", "ctmc"), 1, "'ctmc'"},
      {network("", "", kAlone, "", "mdp"), 1, "an MDP"},
      {network("", "", kAlone), 4, "no automaton 'a'"},
      {assigning("1", "'features':['x-magic'],"), 1, "feature 'x-magic'"},
      {assigning("1", "'constants':[{'name':'N','type':'int'}],"), 1, "N has no value"},
      {assigning("1", "'constants':[{'name':'N','type':" + kDigit + ",'value':10}],"), 1,
       "outside the bounds"},
      {assigning("1", "", ",{'name':'c','type':'clock'}"), 2, "type 'clock'"},
      {assigning("1", "", ",{'name':'r','type':'real'}"), 2, "real and not transient"},
      {assigning("1", "", "," + digit("y", 10)), 2, "outside its range"},
      {assigning("10"), 3, "sets x to 10"},
      {assigning("0.5"), 3, "must be an int"},
      {assigning("'y'"), 3, "unknown name 'y'"},
      {assigning(op("sin", "1")), 3, "operator 'sin'"},
      {assigning("{'op':'+','left':1}"), 3, "lacks 'right'"},
      {assigning("{'distribution':'Uniform'}"), 3, "distribution"},
      {assigning(op("9223372036854775807", "-", "'x'")), 3, "integer overflow"},
      {assigning(at("'v'", "'x'"), "", "," + kList), 3, "outside its array"},
      {assigning(call("f", ""), "'functions':[{'name':'f','type':'int','body':" + call("f", "") + "}],"), 1,
       "recursive"},
      {network(digit("x"), both_write, kTogether), 3, "assigns to x twice"},
      {network(digit("x"), automaton("a", edge("true", "", "'rate':{'exp':1},")), kAlone), 3, "'rate'"},
      {network(digit("x"), automaton("a", edge("true", "", "'action':'fly',")), kAlone), 3,
       "'fly' is not declared"},
      {network(digit("x") + ",{'name':'t','type':'int','transient':true,'initial-value':0}",
               automaton("a", passing), kAlone),
       3, "reading a transient variable"},
  };
  for (const Case& bad : cases) expect_refusal([&] { jani(bad.text); }, bad.line, bad.cause);
}

TEST(Jani, FeaturesThatConcernOnlyPropertiesDoNoHarm) {
  const std::string features = "'features':['quantile-properties','multi-objective-properties'],";
  EXPECT_EQ(moves(jani(assigning("1", features))), moves(jani(assigning("1"))));
}

}  // namespace
}  // namespace probspec::testing
