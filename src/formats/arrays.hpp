// Checks the arrays from which a caller makes a chain or an MDP. All errors are InputErrors without a file.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "model/chain.hpp"
#include "probspec/chain.hpp"
#include "support/job.hpp"

namespace probspec::formats {

/// The number of rows, once the three arrays are known to fit each other.
std::size_t count_rows(const SparseRows& matrix);

/// Every column must be below `states`, every entry a probability, and every row a distribution within
/// model::kSumTolerance. A row that is empty or holds only zeros passes.
/// `row_name` gives such as "row 3" for errors.
void check_rows(const SparseRows& matrix, std::size_t states,
                const std::function<std::string(std::size_t)>& row_name, const support::Job& job);

/// Checks the label names and their states, the initial distribution and the number of state names.
void check_state_data(const StateData& data, std::size_t states, const support::Job& job);

/// From sets that check_state_data() has passed.
std::vector<model::Label> make_labels(const LabelSets& sets, std::size_t states, const support::Job& job);

model::Chain chain_from_arrays(const SparseRows& matrix, const StateData& data, const std::string& name,
                               support::Job& job);

}  // namespace probspec::formats
