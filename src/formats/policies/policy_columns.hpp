// The columns of a policy that is kept as a table. They are matched by their headings, never by their places.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "formats/policies/policy_table.hpp"

namespace probspec::formats {

class PolicyColumns {
 public:
  PolicyColumns(std::vector<std::string> headings, const PolicyTable& table);

  /// How many headings name a variable, a role such as `action`, or an action.
  std::size_t matched() const;
  /// Fails if a needed column is missing or one seems mistyped, and gives notice of those passed over.
  void check(PolicyTable& table) const;
  /// It has a cell for each heading.
  void add_row(const std::vector<std::string>& cells, PolicyTable& table) const;

 private:
  enum Role : std::size_t { kAction, kProbability, kMemory, kNextMemory, kStateNumber };
  static constexpr std::size_t kNoColumn = ~std::size_t{0};

  std::vector<std::size_t> claim(const std::vector<std::string>& names);
  std::size_t column(Role role) const { return columns_[variables_ + role]; }
  void pass_over(const std::string& heading, PolicyTable& table) const;

  std::vector<std::string> unclaimed_;  // By column; empty once claimed.
  std::size_t variables_;
  std::vector<std::string> names_;    // The variables, and then the roles.
  std::vector<std::size_t> columns_;  // By name.
  bool goes_by_number_ = false;
  // Of a table with a column for each action.
  std::vector<std::pair<std::string, std::size_t>> action_columns_;
};

}  // namespace probspec::formats
