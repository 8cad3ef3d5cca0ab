// What the states of a chain are called: values of variables, or names.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/graph.hpp"

namespace probspec::model {

/// A bit field within one word of a packed state.
struct Variable {
  std::string name;
  bool is_boolean = false;
  std::int64_t low = 0;  ///< The value that all-zero bits stand for.
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  std::uint64_t mask = 0;                ///< Applied after the shift.
  std::vector<std::string> value_names;  ///< If not empty, what to show for each value from `low` on.

  std::int64_t read(const std::uint64_t* packed) const {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(low) + ((packed[word] >> shift) & mask));
  }
};

struct Valuations {
  std::vector<Variable> variables;  ///< Empty if the source has none.
  std::uint32_t words_per_state = 0;
  std::vector<std::uint64_t> words;
  /// The model's constants, with their values, and its formulas, in the PRISM language: what else an
  /// expression over the variables may name.
  std::string definitions;
  /// By state, its index in the source; empty where that is its own index, or the source has none.
  std::vector<State> source_index;

  const std::uint64_t* packed(State state) const {
    return words.data() + std::size_t{state} * words_per_state;
  }
  /// Such as "x=1, done=false", or "state 7" without variables.
  std::string describe(State state) const;
};

}  // namespace probspec::model
