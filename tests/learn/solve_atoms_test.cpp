// Atoms that share their solves, against the brute-force checker on each atom and chain.
#include "learn/score/solve_atoms.hpp"

#include <gtest/gtest.h>

#include "common/brute_checker.hpp"
#include "learn/brute_expectations.hpp"
#include "learn/enumerate/enumerator.hpp"
#include "logic/parser.hpp"

namespace probspec::testing {
namespace {

TEST(SolveAtomsProperty, SharesSolvesAndKeepsEveryProbability) {
  learning::Problem problem{.options = {.max_size = 4}, .free_propositions = 2};
  for (const std::string name : {"\"a\"", "\"b\""})
    problem.propositions.push_back({name, logic::parse_formula(name), logic::parse_formula("!" + name)});
  for_seeds(10, [&](Random& random) {
    std::vector<SmallChain> chains;
    learning::ReducedSample sample{.holds = {{0, 1, 0, 1}, {0, 0, 1, 1}}};
    for (int at = 0; at < 60; ++at) {
      SmallChain& chain = chains.emplace_back(random_chain(random, {.states = 5, .start_alike = at < 50}));
      if (at < 25) {  // These start in either of two letters.
        chain.labels[1] = 1;
        chain.initial.push_back({1, 1.0 + at});
      }
      sample.members.emplace_back(chain.with_letters());
    }
    support::Job job({.threads = 2});
    learning::Evaluation evaluation(sample, job);
    const auto enumerator = learning::open_enumerator(problem, evaluation);
    learning::Subformulas smaller;
    for (int size = 1; size < 4; ++size)
      std::ranges::copy(enumerator->atoms(size), std::back_inserter(smaller));
    const learning::Subformulas atoms = enumerator->atoms(4);
    learning::solve_atoms(atoms, smaller, evaluation);

    for (const learning::Subformula* atom : atoms) {
      const logic::Formula formula =
          learning::to_formula(learning::Candidate::of(*atom), problem.propositions);
      for (std::size_t at = 0; at < chains.size(); ++at)
        ASSERT_NEAR(atom->probabilities[at], brute_probability(chains[at], formula), 1e-12)
            << logic::to_string(formula) << " on chain " << at;
    }
    std::uint64_t solves = 0;
    for (const auto& evaluator : evaluation.evaluators) solves += evaluator->solves;
    EXPECT_LT(solves, atoms.size() * chains.size());
  });
}

}  // namespace
}  // namespace probspec::testing
