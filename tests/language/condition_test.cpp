// What a chain's variables, formulas and constants give to properties and propositions.
#include "language/condition.hpp"

#include <gtest/gtest.h>

#include "language/models.hpp"

namespace probspec::testing {
namespace {

constexpr const char* kTank = R"(dtmc
  const int N; const double leak = 1 - 0.9; const double third = 1/N; const bool on = true;
  formula share = level/4; formula full = level=N; formula twice = 2*N;
  module tank level : [0..N]; open : bool; [] true -> (level'=min(level+1, N)); endmodule
)";

TEST(Conditions, NumbersAreListedAndEvaluatedByState) {
  support::Job job;
  const model::Chain chain = prism(kTank, {{"N", "3"}});
  EXPECT_EQ(language::numeric_names(chain, job), (std::vector<std::string>{"level", "share", "twice"}));
  EXPECT_EQ(language::condition_names(chain, job), (std::vector<std::string>{"open", "full"}));
  EXPECT_EQ(language::numeric_values(chain, "share", job), (std::vector<double>{0, 0.25, 0.5, 0.75}));
  EXPECT_EQ(where(chain, "share>=0.25 & level<1.5"), "level=1, open=false");
}

TEST(Conditions, ConstantsHaveTheirExactValues) {
  support::Job job;
  const Definitions values = language::constant_values(prism(kTank, {{"N", "3"}}), job);
  EXPECT_EQ(values, (Definitions{{"N", "3"}, {"leak", "1/10"}, {"third", "1/3"}, {"twice", "6"}}));
}

TEST(Conditions, AConstantWithNoExactValueHidesNoOther) {
  support::Job job;
  const model::Chain chain = prism(R"(dtmc
    const int K = 3; const double tiny = pow(0.5, 1e6); const double capped = min(1/0, 2.5); const double endless = 1/0;
    module m x : [0..1]; [] true -> true; endmodule)");
  EXPECT_EQ(language::constant_values(chain, job),
            (Definitions{{"K", "3"}, {"tiny", "0"}, {"capped", "5/2"}}));
}

TEST(Conditions, StormsModuloIsNeverNegativeAndBindsMoreTightlyThanAProduct) {
  const model::Chain chain = prism("dtmc module m x : [0..9] init 7; [] true -> (x'=(x+10)%10); endmodule");
  EXPECT_EQ(where(chain, "2*x%4 = 6 & (0-x)%3 = 2 & 1+x%4 = 4"), "x=7");
}

}  // namespace
}  // namespace probspec::testing
