// A discrete-time Markov chain with labelled states.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "probspec/context.hpp"

namespace probspec {

namespace model {
struct Chain;
}

/// A matrix in compressed sparse rows. A row may be unsorted, repeat a column and hold zeros.
struct SparseRows {
  std::span<const std::int64_t> row_start;  ///< One more than there are rows.
  std::span<const std::int64_t> column;
  std::span<const double> probability;  ///< Exact arithmetic takes each as its shortest decimal.
};

/// Names with the states where they hold.
using LabelSets = std::vector<std::pair<std::string, std::vector<std::int64_t>>>;

/// Names with values or expressions in PRISM's syntax, such as {"N", "5"} or {"done", "s=7"}.
using Definitions = std::vector<std::pair<std::string, std::string>>;

/// What comes with a matrix to make a chain or an MDP.
struct StateData {
  LabelSets labels;
  std::vector<double> initial;           ///< A probability for each state; empty: start in state 0.
  std::vector<std::string> state_names;  ///< Shown in example runs; empty: states go by their index.
};

/// An immutable value, cheap to copy. It holds the reachable states only.
class Chain {
 public:
  Chain(const SparseRows& matrix, const StateData& states, std::string name, Context& context);

  const std::string& name() const { return name_; }
  const std::string& path() const;  ///< Empty unless read from a file.
  const Definitions& constants() const;
  std::size_t states() const;
  std::size_t transitions() const;
  std::vector<std::string> labels() const;  ///< Without the built-in "init" and "deadlock".
  std::size_t bottom_components(Context& context) const;

  Chain renamed(std::string name) const;

  /// Versioned bytes that hold the whole chain.
  std::string serialize() const;
  static Chain deserialize(std::string_view bytes);

  Chain(std::shared_ptr<const model::Chain> data, std::string name);  ///< Internal.
  const model::Chain& data() const { return *data_; }                 ///< Internal.

 private:
  std::shared_ptr<const model::Chain> data_;
  std::string name_;
};

}  // namespace probspec
