#include "report/english.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "logic/parser.hpp"
#include "results.hpp"

namespace probspec::report {

using namespace logic;

namespace {

/// The sentence for an answer whose atoms all have these probabilities.
std::string sentence(const std::string& formula, const std::vector<double>& good,
                     const std::vector<double>& bad, std::vector<std::size_t> misjudged = {}) {
  static const Chain kChain = path("chain");
  const Result classes{.chains = std::vector(good.size() + bad.size(), kChain), .positives = good.size()};
  const Specification specification = parse_property(formula);
  Answer answer{.formula = formula, .misjudged = std::move(misjudged)};
  for (const Comparison* comparison : atoms(specification)) {
    Atom& atom =
        answer.atoms.emplace_back(Atom{.threshold = std::stod(comparison->threshold), .probabilities = good});
    atom.probabilities.insert(atom.probabilities.end(), bad.begin(), bad.end());
  }
  return to_english(classes, answer, {});
}

TEST(English, GivesKnownPatternsTheirPhrase) {
  for (const auto& c : std::vector<std::pair<const char*, const char*>>{
           {"G !h", "never meet h"},
           {"!(F h | k)", "never meet h or k"},
           {"F a", "eventually reach a"},
           {"F G a", "in the end always stay in a"},
           {"G F a", "visit a again and again"},
           {"X F G F a", "visit a again and again"},
           {"!h U a", "reach a without first meeting h"},
           {"!a W b", "do not meet a before b"},
           {"F (a & F b)", "reach a and then b (or both together)"},
           {"G (a => F b)", "answer every visit to a by reaching b, then or later"},
           {"G (a => X b)", "follow every visit to a with a step to b"},
           {"G (a => b)", "are in b whenever they are in a"},
           {"(G !h) U a", "reach a and never meet h (or else start in a)"},
           {"F (a & F !a)", "reach a and then leave it"},
           {"X X !a", "are outside a after exactly two steps"},
           {"(G !h) & (F a)", "eventually reach a and never meet h"},
           {"F \"and\" | \"x, y\"", "eventually reach \"and\" or \"x, y\""},
       }) {
    EXPECT_EQ(to_english(parse_formula(c.first)), c.second);
  }
}

TEST(English, SpeaksOfStepBounds) {
  for (const auto& [formula, words] : std::vector<std::pair<const char*, const char*>>{
           {"F<=14 goal", "reach goal within 14 steps"},
           {"F<15 goal", "reach goal within 14 steps"},
           {"F=5 goal", "are in goal after exactly 5 steps"},
           {"F>=5 goal", "are in goal at some point 5 steps or more after the start"},
           {"F>4 goal", "are in goal at some point 5 steps or more after the start"},
           {"F[2,5] goal", "are in goal at some point 2 to 5 steps after the start"},
           {"G<=14 !hole", "avoid hole for the first 14 steps"},
           {"!(F<=14 hole)", "avoid hole for the first 14 steps"},
           {"G[2,5] a", "stay in a from 2 to 5 steps after the start"},
           {"G>=4 a", "are in a after 4 steps and ever after"},
           {"!hole U<=14 goal", "reach goal within 14 steps without first meeting hole"},
           {"a U>=4 b", "are in b at some point 4 steps or more after the start, staying in a until then"},
           {"G (a => F<=400 b)", "answer every visit to a by reaching b within 400 steps"},
           {"F=1000000 a", "are in a after exactly 1,000,000 steps"},
       }) {
    EXPECT_EQ(to_english(parse_formula(formula)), words);
  }
}

TEST(English, SpeaksOfNumbers) {
  for (const auto& [formula, words] : std::vector<std::pair<const char*, const char*>>{
           {"G angle<0.1", "always keep angle below 0.1"},
           {"F x>=4", "have x at or above 4 at some point"},
           {"x >= -2", "start with x at or above -2"},
           {"G !(x>=4)", "never have x at or above 4"},
           {"G (x<4 & y=2)", "always keep x below 4 and y at 2"},
           {"F (a & x<4)", "eventually reach a state in a with x below 4"},
           {"x<4 U goal", "reach goal, keeping x below 4 until then"},
           {"G<=20 `lap time`<3", "keep \"lap time\" below 3 for the first 20 steps"},
           {"F x+y=z", "eventually reach x+y=z"},
       }) {
    EXPECT_EQ(to_english(parse_formula(formula)), words);
  }
}

TEST(English, SpeaksOfAgentsAndEpisodes) {
  const Wording wording{.episodes = true, .agent_labels = {"food"}};
  for (const auto& [formula, words] : std::vector<std::pair<const char*, const char*>>{
           {R"(F "any.food")", R"(have "food" true for some agent at some point)"},
           {R"(G "all.food")", R"(always keep "food" true for every agent)"},
           {R"(G !"any.food")", R"(always keep "food" false for every agent)"},
           {R"(X !"all.food")", R"(have "food" false for some agent after exactly one step)"},
           {R"(F ("red_0.food" & !"blue.1.food"))",
            R"(have "food" true for red_0 and "food" false for "blue.1" at some point)"},
           {R"(F "index.html")", R"(eventually reach "index.html")"},
           {"F G paid", "end in paid"},
           {"!pay U (G !cart)",
            "end outside cart, and also never meet cart from their first visit to pay on"},
           {"G F !paid", "end outside paid"},
       }) {
    EXPECT_EQ(to_english(parse_formula(formula), wording), words);
  }
}

/// A word of five letters over a and b, which then goes back to letter `loop`. Bit i: whether f holds from i.
unsigned truth(const Formula& f, unsigned word, unsigned loop) {
  if (f.operands.empty()) return f.name == "a" ? word & 31 : word >> 5;
  const auto next = [&](unsigned bits) { return bits >> 1 | (bits >> loop & 1) << 4; };
  const auto until = [&](unsigned left, unsigned right) {
    const StepBound bound = f.bound.value_or(StepBound{});
    for (unsigned i = bound.first; i < bound.last.value_or(bound.first + 5); ++i) right |= left & next(right);
    for (unsigned i = 0; i < bound.first; ++i) right = left & next(right);
    return right;
  };
  const unsigned first = truth(f.operands[0], word, loop);
  switch (f.op) {
    case Op::negation: return first ^ 31;
    case Op::next: return next(first);
    case Op::eventually: return until(31, first);
    case Op::always: return until(31, first ^ 31) ^ 31;
    case Op::until: return until(first, truth(f.operands[1], word, loop));
    case Op::conjunction: return first & truth(f.operands[1], word, loop);
    default: return first | truth(f.operands[1], word, loop);
  }
}

std::vector<Formula> formulas_up_to(std::size_t most, const Formula& second,
                                    const std::vector<StepBound>& bounds = {}) {
  std::vector<std::vector<Formula>> by_size(most + 1);
  by_size[1] = {literal("a"), literal("a", true), second, unary(Op::negation, second)};
  std::vector<Formula> all = by_size[1];
  for (std::size_t size = 2; size <= most; ++size) {
    for (const Op op : {Op::next, Op::eventually, Op::always})
      for (const Formula& operand : by_size[size - 1]) by_size[size].push_back(unary(op, operand));
    for (const Op op : {Op::until, Op::conjunction, Op::disjunction})
      for (std::size_t left = 1; left + 1 < size; ++left)
        for (const Formula& f : by_size[left])
          for (const Formula& g : by_size[size - 1 - left]) by_size[size].push_back(binary(op, f, g));
    for (const Formula& f : by_size[size - 1])
      if (is_temporal(f.op) && f.op != Op::next && !f.bound)
        for (const StepBound& bound : bounds) by_size[size].push_back(bounded(f, bound));
    all.insert(all.end(), by_size[size].begin(), by_size[size].end());
  }
  return all;
}

/// This holds the rewriting to the laws of LTL, and the wording to leaving nothing out.
void expect_alike_means_same(const std::vector<Formula>& formulas, const Wording& wording) {
  std::map<std::string, Formula> first_with;
  std::mt19937 random(3);
  int shared = 0;
  for (const Formula& positive : formulas) {
    for (const Formula& formula : {positive, unary(Op::negation, positive)}) {
      const auto entry = first_with.try_emplace(to_english(formula, wording), formula);
      if (entry.second) continue;
      ++shared;
      for (int round = 0; round < 40; ++round) {
        const unsigned word = random() % 1024;
        const unsigned loop = wording.episodes ? 4 : random() % 5;
        ASSERT_EQ(truth(formula, word, loop) & 1, truth(entry.first->second, word, loop) & 1)
            << to_string(formula) << " and " << to_string(entry.first->second) << ": " << entry.first->first;
      }
    }
  }
  EXPECT_GT(shared, 500);
}

TEST(English, FormulasThatReadAlikeMeanTheSame) {
  expect_alike_means_same(formulas_up_to(5, literal("b")), {});
}

TEST(English, FormulasWithBoundsThatReadAlikeMeanTheSame) {
  expect_alike_means_same(formulas_up_to(5, literal("b"), {{0, 0}, {0, 1}, {0, 2}, {2, 2}, {1, 3}, {2, {}}}),
                          {});
}

TEST(English, FormulasOnEpisodesWithNumbersThatReadAlikeMeanTheSame) {
  expect_alike_means_same(formulas_up_to(5, parse_formula("x<4"), {{0, 2}}), {.episodes = true});
}

TEST(English, ContrastsTheClasses) {
  EXPECT_EQ(
      sentence("P>0.76 [ !h U a ]", {1, 0.9985}, {0.1, 0.53}),
      "Good chains reach a without first meeting h more than 76% of the time (99.8% at worst); bad chains "
      "do so at most 53% of the time.");
  EXPECT_EQ(
      sentence("P<0.3 [ F h ]", {0.00151}, {0.4799, 1}),
      "Good chains eventually reach h less than 30% of the time (0.151% at most); bad chains do so at least "
      "47.9% of the time.");
  EXPECT_EQ(sentence("P>0.5 [ G !h ]", {1}, {0}),
            "In more than 50% of their runs (in fact 100%), good chains never meet h; for bad chains the "
            "share is 0%.");
  EXPECT_EQ(
      sentence("P>0.5 [ F a ]", {0.1, 0.9}, {0.2, 0.8, 0.7}, {0, 3, 4}),
      "Leaving aside 1 good and 2 bad chains that the rule misjudges: good chains eventually reach a more "
      "than 50% of the time (90% at worst); bad chains do so at most 20% of the time.");
  EXPECT_EQ(
      sentence("P>0.5 [ F a ]", {0.9}, {0.9}, {1}),
      "The rule asks that more than 50% of a chain's runs eventually reach a. It misjudges 1 bad chain, a "
      "whole class among them.");
  EXPECT_EQ(
      sentence("P>0.5 [ F a ] & (P<0.1 [ b ] | P>0.9 [ G c ])", {1}, {0}),
      "Every good chain, and no bad one, meets (A), and also at least one of (B) and (C). (A) More than 50% "
      "of its runs eventually reach a. (B) Less than 10% of its runs start in b. (C) More than 90% of its "
      "runs always stay in c.");
}

TEST(English, NeverRoundsIntoAFalseClaim) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> exponent(-11, -0.1);
  for (int round = 0; round < 3000; ++round) {
    const char* threshold = round % 3 == 0 ? "0.5" : round % 3 == 1 ? "0.9999" : "0.000001";
    const double at = std::stod(threshold);
    const auto share = [&] {
      return round % 2 == 0 ? std::pow(10, exponent(random)) : 1 - std::pow(10, exponent(random));
    };
    const double good = std::min(at + 1e-11 + (1 - at) * share(), 1 - 1e-15);
    const double bad = at * share();
    const std::string text = sentence(std::string("P>") + threshold + " [ F a ]", {good}, {bad});
    const double worst = std::stod(text.substr(text.find('(') + 1)) / 100;
    const double most = std::stod(text.substr(text.find("at most ") + 8)) / 100;
    EXPECT_TRUE(at < worst && worst <= good * (1 + 1e-13) && worst < 1 && worst > 0.99 * good) << text;
    EXPECT_TRUE(bad <= most * (1 + 1e-13) && most <= at && most < 1.011 * bad) << text;
  }
}

}  // namespace
}  // namespace probspec::report
