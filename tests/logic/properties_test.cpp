#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "common/scratch.hpp"
#include "probspec/check.hpp"

namespace probspec {
namespace {

PropertyList read(const std::string& text, const PropertyOptions& options, Context& context) {
  const testing::Scratch scratch;
  return load_properties_with(scratch.write("list.props", text), options, context);
}

PropertyList read(const std::string& text, const PropertyOptions& options = {}) {
  Context context;
  return read(text, options, context);
}

std::vector<std::string> texts(const PropertyList& list) {
  std::vector<std::string> found;
  for (const Property& property : list.properties) found.push_back(property.text);
  return found;
}

TEST(Properties, TakesOneALine) {
  const PropertyList list = read("# first\r\nF a\r\n\r\n!a U b // why\r\n(G b)\r\nP>0.5 [ F \"x;//y\" ]");
  EXPECT_EQ(texts(list), (std::vector<std::string>{"F a", "!a U b", "(G b)", "P>0.5 [ F \"x;//y\" ]"}));
  EXPECT_EQ(list.properties[1].line, 4U);
}

TEST(Properties, TakesAPrismFile) {
  const PropertyList list = read(R"(const int unused;
const double r = 1 - e;
label "far" = s >= N; // a comment
"safe": P>=r [
    G !"far"   // all the way
  ]
  & P>0 [ F near ]; P=? [ X s=N ];
"split":
P<e
[ F "far" ] |
P>0 [ a ]
const N = 3; const double e = 0.1;
formula near = s<N;
)");
  EXPECT_EQ(texts(list), (std::vector<std::string>{R"(P>=(1 - 0.1) [ G !"far" ] & P>0 [ F (s<3) ])",
                                                   "P=? [ X s=3 ]", R"(P<0.1 [ F "far" ] | P>0 [ a ])"}));
  EXPECT_EQ(list.labels, (Definitions{{"far", "s >= 3"}}));
  EXPECT_EQ(list.properties[0].name, "safe");
  EXPECT_EQ(list.properties[1].name, "");
  EXPECT_EQ(list.properties[2].line, 8U);
}

TEST(Properties, OpenConstantsAreGivenAndTheModelsAreLeft) {
  const std::string file = "const int k; const double p; const bool b;\nP>p [ F<=N s=2-k & b ]";
  const PropertyList list = read(file, {{{"N", "2:4"}, {"k", "-1"}, {"p", "1/3"}, {"b", "True"}}});
  EXPECT_EQ(texts(list), std::vector<std::string>{"P>(1/3) [ F<=N s=2-(-1) & true ]"});
  EXPECT_EQ(list.used_constants, (std::vector<std::string>{"k", "p", "b"}));
  for (const char* bad : {"0.5", "1:3", "s"})
    EXPECT_THROW(read("const k;\nF s=k", {{{"k", bad}}}), InputError) << bad;
}

TEST(Properties, OnlyWhatIsUnsupportedIsSkipped) {
  const PropertyOptions skip{.skip_unsupported = true};
  const PropertyList list = read(R"(const int T;
"cost": R{"fuel"}=? [ C<=T ];
Pmax=? [ F a ]
"kept": P=? [ F a ]
S>0.5 [ a ]; filter(max, P=? [ F a ], b); P>0 [ F P>0.5 [ X a ] ]; E [ F a ]
multi(Pmax=? [ F a ], P>=0.5 [ F b ])
1 - P=? [ F a ]
P=? [ F a {b} ]; P=? [ F{"fuel"}<=3 a ]
)",
                                 skip);
  EXPECT_EQ(texts(list), std::vector<std::string>{"P=? [ F a ]"});
  ASSERT_EQ(list.skipped.size(), 10U);
  EXPECT_EQ(list.skipped[0].property.name, "cost");
  EXPECT_EQ(list.skipped[0].property.line, 2U);
  EXPECT_NE(list.skipped[0].reason.find("reward"), std::string::npos);
  EXPECT_THROW(read("P=? [ F a && b ]", skip), InputError);
  EXPECT_THROW(read(R"(P=? [ F "a" "not supported" ])", skip), InputError);
  EXPECT_THROW(read("const T;\nP=? [ F<=T a ]", skip), InputError);
}

TEST(Properties, AStateFormulaBesideAnAtomIsUnsupportedAndNoSlip) {
  const PropertyOptions skip{.skip_unsupported = true};
  for (const char* beside : {R"(& "b")", "| !(s=1)", "=> s<2 & P>0 [ F a ]"}) {
    const PropertyList list = read(std::string("P=? [ F a ]\nP>0.5 [ F a ] ") + beside, skip);
    ASSERT_EQ(list.skipped.size(), 1U) << beside;
    EXPECT_NE(list.skipped[0].reason.find("P>=1"), std::string::npos);
  }
  EXPECT_THROW(read("P=? [ F a ]\nP>0.5 [ F a ] & p>0.5 [ F b ]", skip), InputError);
  EXPECT_THROW(read("P=? [ F a ]\nP>0.5 [ F a ] & F b", skip), InputError);
}

TEST(Properties, ABareStateFormulaDrawsAWarning) {
  for (const auto& [text, warnings] : {std::pair{"s=1 & !\"a\"", 1U}, {"F a", 0U}, {"P=? [ a ]", 0U}}) {
    Context context;
    read(text, {}, context);
    EXPECT_EQ(context.warnings().size(), warnings) << text;
  }
}

TEST(Properties, RefusesWithLineAndColumn) {
  std::string doubling = "const a0 = 1;\n";
  for (int i = 1; i < 60; ++i)
    doubling +=
        "const a" + std::to_string(i) + " = a" + std::to_string(i - 1) + "*a" + std::to_string(i - 1) + ";";
  for (const auto& c : std::vector<std::pair<std::string, const char*>>{
           {"// nothing\n", "holds no property"},
           {"F a\n\"n\": P>0 [\n   X<=3 b ]", ":3:5: "},
           {"P>0 [ F a ]\nS=? [ a ]", "--skip-unsupported"},
           {"const p = 0.25*2;\nP>p [ F a && b ]", ":2:11: expected ']'"},
           {"P>0 [ F a\nP>0 [ F b ]", ":2:1: expected ']'"},
           {"const int k;\nP>0 [ F s=k ]", ":2:11: the constant k has no value"},
           {"const a = b; const b = a;\nF s=a", "in terms of itself"},
           {"const a = 1;\nconst a = 2;", ":2:7: a is defined twice"},
           {"const double p 0.5;", ":1:14: expected a definition"},
           {"label done = s=1;", ":1:1: expected a definition"},
           {"label \"a\" = true;\nlabel \"a\" = false;", ":2:7: the label \"a\" is defined twice"},
           {doubling + "\nF s=a59", "longer than 1 MB"},
       }) {
    try {
      read(c.first);
      ADD_FAILURE() << "accepted " << c.first;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find(c.second), std::string::npos) << error.what();
      EXPECT_TRUE(error.file().ends_with("list.props"));
    }
  }
}

}  // namespace
}  // namespace probspec
