// Rows start with the empty set of labels, and each column splits the sets further. A set is a node of a
// tree: its parent's labels and one more. So a column costs one look-up a row, however many labels the rows
// have already.
#include "formats/logs/labelling.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "formats/logs/column_names.hpp"
#include "io/csv_splitter.hpp"
#include "io/lines.hpp"
#include "io/source.hpp"

namespace probspec::formats {

namespace {

class RowLabeller {
 public:
  RowLabeller(LogTable& table, const support::Job& job)
      : table_(table), job_(job), node_of_(job.filled<std::uint32_t>(table.rows())) {}

  void add_events(const LogColumn& column, bool with_column_name) {
    if (column.texts().size() > kMaxLogLabels) {
      table_.fail(fmt::format(
          "the column {} has more than {} values, too many to be labels; choose another with --event",
          io::shown(column.name), kMaxLogLabels));
    }
    const std::string prefix = with_column_name ? column.name + "=" : "";
    std::vector<std::vector<std::uint32_t>> labels(column.texts().size());
    for (std::uint32_t code = 1; code < column.texts().size(); ++code) {
      const std::string_view cell = column.texts()[code];
      for (std::size_t at = 0, end = 0; at < cell.size(); at = end + 1) {
        end = std::min(cell.find(kListSeparator, at), cell.size());
        if (end == at) continue;
        const std::string name = prefix + std::string(cell.substr(at, end - at));
        if (const auto fault = io::label_name_fault(name))
          table_.fail_at(column.first_row_with(code), *fault);
        labels[code].push_back(index_of(name));
      }
    }
    split(labels, [&](Row row) { return column.code(row); });
    if (column.has_empty_cell() && !with_column_name)
      table_.warn(
          fmt::format("the column {} has empty cells, first in {}; they count as steps without an event",
                      io::shown(column.name), table_.place(column.first_row_with(0))));
  }

  void add_flag(const LogColumn& column) {
    const std::string name = plain_name(column);
    if (const auto fault = io::label_name_fault(name)) table_.fail(*fault);
    if (indices_.contains(name))
      table_.fail(fmt::format("two columns give the label {}; rename one", io::shown(name)));
    split({{}, {index_of(name)}}, [&](Row row) { return column.number(row) == 1 ? 1U : 0U; });
  }

  void add_defined(const std::string& name, const std::string& expression) {
    // `NAME=false` declares an event that may be absent. A check for it must go on working once it occurs.
    if (indices_.contains(name) && io::trimmed_cell(expression) == "false")
      return table_.warn(fmt::format("the label {} is declared as absent, but the log has it, and it counts",
                                     io::shown(name)));
    if (indices_.contains(name))
      table_.fail(fmt::format("the log already has a label {}; choose another name", io::shown(name)));
    const auto column = [&](const std::string& wanted) {
      return column_operand(table_, column_in_expression(table_, wanted),
                            [](std::size_t row) { return static_cast<Row>(row); });
    };
    const auto label = [&](const std::string& wanted) { return label_operand(wanted); };
    const ConditionTruth result = evaluate_option(table_, "--label", expression, {column, label},
                                                  table_.rows(), EmptyCell::falsifies, job_);
    split({{}, {index_of(name)}}, [&](Row row) { return result.holds[row] ? 1U : 0U; });
  }

  RowLabels finish() {
    RowLabels labels;
    std::vector<std::uint32_t> rank(indices_.size());
    for (const auto& [name, index] : indices_) {
      rank[index] = static_cast<std::uint32_t>(labels.names.size());
      labels.names.push_back(name);
    }
    if (const auto twins = alike_names(labels.names)) table_.warn(*twins + " count as two labels");
    std::vector<std::uint8_t> is_used = job_.filled<std::uint8_t>(nodes_.size());
    for (const std::uint32_t node : node_of_) is_used[node] = 1;
    std::vector<std::uint32_t>& members = labels.sets.target;
    for (std::uint32_t set = 0; set < nodes_.size(); ++set) {
      job_.poll();
      const auto begin = static_cast<std::ptrdiff_t>(members.size());
      for (std::uint32_t node = set; is_used[set] != 0 && node != 0; node = nodes_[node].parent) {
        job_.grow(members);
        members.push_back(rank[nodes_[node].label]);
      }
      std::sort(members.begin() + begin, members.end());
      members.erase(std::unique(members.begin() + begin, members.end()), members.end());
      if (members.size() > kMaxLogSteps) table_.fail("the steps show too many different sets of labels");
      labels.sets.close_row();
    }
    labels.set_of = std::move(node_of_);
    return labels;
  }

 private:
  struct SetNode {
    std::uint32_t parent = 0;
    std::uint32_t label = 0;
  };

  std::uint32_t index_of(const std::string& name) {
    return indices_.try_emplace(name, static_cast<std::uint32_t>(indices_.size())).first->second;
  }

  std::uint32_t extended(std::uint32_t node, const std::vector<std::uint32_t>& labels) {
    for (const std::uint32_t label : labels) {
      if (nodes_.size() == kMaxLogSteps) table_.fail("the steps show too many different sets of labels");
      job_.grow(nodes_);
      nodes_.push_back({node, label});
      node = static_cast<std::uint32_t>(nodes_.size() - 1);
    }
    return node;
  }

  // Adds `labels[code_of(row)]` to each row.
  template <class CodeOf>
  void split(const std::vector<std::vector<std::uint32_t>>& labels, CodeOf code_of) {
    const std::size_t codes = labels.size();
    const auto split_with = [&](auto& children) {  // By node and code: the new node and 1, or 0.
      for (Row row = 0; row < node_of_.size(); ++row) {
        const std::uint32_t code = code_of(row);
        std::uint32_t& child = children[node_of_[row] * codes + code];
        if (child == 0) child = extended(node_of_[row], labels[code]) + 1;
        node_of_[row] = child - 1;
      }
    };
    if (nodes_.size() * codes <= std::max(8 * node_of_.size(), codes)) {
      auto dense = job_.filled<std::uint32_t>(nodes_.size() * codes);
      return split_with(dense);
    }
    job_.claim(node_of_.size() * 2 * sizeof(std::size_t));
    absl::flat_hash_map<std::size_t, std::uint32_t> sparse;
    split_with(sparse);
  }

  ColumnOperand label_operand(const std::string& name) const {
    const auto found = indices_.find(name);
    if (found == indices_.end())
      throw InputError(fmt::format("the log has no label {}; text goes in single quotes", io::shown(name)));
    std::vector<bool> holds(nodes_.size());
    for (std::size_t node = 1; node < nodes_.size(); ++node)
      holds[node] = nodes_[node].label == found->second || holds[nodes_[node].parent];
    return {name, [this, holds](std::size_t row) { return holds[node_of_[row]] ? 1.0 : 0.0; }, {}, true};
  }

  LogTable& table_;
  const support::Job& job_;
  std::map<std::string, std::uint32_t> indices_;
  std::vector<SetNode> nodes_{1};  // The root is the empty set, and a parent comes before its children.
  std::vector<std::uint32_t> node_of_;
};

}  // namespace

RowLabels label_rows(LogTable& table, const ColumnRoles& roles, const Definitions& defined,
                     const support::Job& job) {
  RowLabeller labeller(table, job);
  for (const LogColumn* column : roles.events) labeller.add_events(*column, roles.events.size() > 1);
  for (const LogColumn* column : roles.flags) labeller.add_flag(*column);
  for (const auto& [name, expression] : defined) labeller.add_defined(name, expression);
  return labeller.finish();
}

const LogColumn& column_in_expression(const LogTable& table, const std::string& name) {
  const std::vector<std::string> names = table.names();
  // A saved log may have a label and a variable of one name; an expression means the variable.
  if (const auto marked =
          std::ranges::find(names, column_key(std::string(kVariablePrefix) + name), column_key);
      marked != names.end())
    return table.columns[marked - names.begin()];
  if (const auto found = find_column(name, names)) return table.columns[*found];
  throw InputError(no_such_column(name, names) + " (text goes in single quotes)");
}

ColumnOperand column_operand(const LogTable& table, const LogColumn& column,
                             std::function<Row(std::size_t)> row_of) {
  ColumnOperand operand{.name = column.name, .is_truth_value = column.is(kTruthValue)};
  if (column.is(kAnyNumber | kTruthValue)) {
    operand.number = [&column, row_of](std::size_t item) { return column.number(row_of(item)); };
  } else {
    operand.why_no_number = table.why_no_number(column);
    if (column.readings().empty() && column.witness().row == 0)
      operand.why_no_number += "; compare it with text in single quotes";
  }
  if (column.has_texts())
    operand.text = [&column, row_of](std::size_t item) { return column.text(row_of(item)); };
  return operand;
}

ConditionTruth evaluate_option(LogTable& table, const std::string& option, const std::string& expression,
                               const OperandFinder& finder, std::size_t items, EmptyCell empty,
                               const support::Job& job) {
  const std::string lead = fmt::format("in {} \"{}\": ", option, io::valid_utf8(expression));
  try {
    ConditionTruth result = evaluate_expression(expression, finder, items, empty, job);
    for (const std::string& text : result.absent_texts)
      table.warn(
          fmt::format("{}no {} has {}", lead, empty == EmptyCell::falsifies ? "step" : "episode", text));
    return result;
  } catch (const InputError& error) {
    table.fail(lead + error.cause());
  }
}

}  // namespace probspec::formats
