#include "language/models.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "language/condition.hpp"
#include "language/program.hpp"
#include "model/exact.hpp"

namespace probspec::testing {

namespace {

std::string joined(std::vector<std::string> parts, std::string_view separator) {
  std::sort(parts.begin(), parts.end());
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : separator).append(part);
  return text;
}

}  // namespace

model::Chain prism(const std::string& text, const Definitions& constants) {
  support::Job job;
  return language::parse(language::Language::prism, {"model.pm", text + "\n"}, false, job)
      ->build_chain(constants, job);
}

std::string moves(const model::Chain& chain) {
  const std::vector<support::Rational> exact = model::exact_values(chain.table, support::Job());
  std::vector<std::string> lines;
  for (model::State state = 0; state < chain.graph.states(); ++state) {
    std::map<std::string, std::string> row;
    for (model::Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge) {
      const support::Rational& probability = exact[chain.probability_id[edge]];
      EXPECT_NEAR(chain.probability(edge) / probability.get_d(), 1, 1e-15);
      row[chain.valuations.describe(chain.graph.target[edge])] = probability.get_str();
    }
    std::string line;
    for (const auto& [target, probability] : row)
      line += (line.empty() ? "" : " + ") + probability + " " + target;
    lines.push_back(chain.valuations.describe(state) + " -> " + line + "\n");
  }
  return joined(lines, "");
}

std::string states(const model::Chain& chain, const support::Bitset& set) {
  std::vector<std::string> names;
  set.for_each([&](std::size_t state) {
    names.push_back(chain.valuations.describe(static_cast<model::State>(state)));
  });
  return joined(names, "; ");
}

std::string labelled(const model::Chain& chain, std::string_view label) {
  const model::Label* found = chain.find_label(label);
  return found == nullptr ? "no such label" : states(chain, found->states);
}

std::string where(const model::Chain& chain, std::string_view condition) {
  support::Job job;
  return states(chain, language::evaluate_condition(chain, condition, job));
}

void expect_refusal(const std::function<void()>& action, std::size_t line, std::string_view cause) {
  try {
    action();
    ADD_FAILURE() << "accepted, but should be refused with: " << cause;
  } catch (const InputError& error) {
    EXPECT_EQ(error.line(), line) << error.what();
    EXPECT_NE(error.cause().find(cause), std::string::npos) << error.what() << "\nshould hold: " << cause;
  }
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  for (; times > 0; --times) result += text;
  return result;
}

}  // namespace probspec::testing
