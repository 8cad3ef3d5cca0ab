// A log as its file has it: a table with a row for each step, before any column has been given a meaning.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/logs/column.hpp"
#include "model/chain.hpp"
#include "probspec/load.hpp"
#include "support/job.hpp"

namespace probspec::formats {

constexpr std::size_t kMaxLogSteps = 2'000'000'000;
constexpr std::size_t kMaxLogColumns = 100'000;
/// Stands between the items of a list of texts within one cell. No label can hold it.
constexpr char kListSeparator = '\x1f';

/// The episodes of one class.
struct EpisodeSelection {
  std::string condition;     ///< Empty: all.
  std::string option;        ///< Such as "--pos-where", for messages.
  bool is_the_rest = false;  ///< Those for which the condition does not hold.
};

/// The parts of "algorithm,seed".
std::vector<std::string> names_in_list(std::string_view list);
bool names_episode(const LoadOptions& options, std::string_view column);

/// What is asked of a table. It is known before the table is read, and tells which texts must be kept.
class LogRequest {
 public:
  /// With two selections, no episode may be in both. Checks the syntax of the expressions.
  LogRequest(const LoadOptions& load_options, std::vector<EpisodeSelection> classes, const support::Job& job);

  LogColumn::Keep what_to_keep(std::string_view column) const;
  /// Whether one of the expressions names the column.
  bool mentions(std::string_view column) const;

  const LoadOptions& options;
  const std::vector<EpisodeSelection> selections;

 private:
  std::vector<std::pair<std::string, bool>> mentioned_;  // With whether it may be compared with text.
};

class LogTable {
 public:
  LogTable(std::string file, const LogRequest& request, const support::Job& job)
      : path(std::move(file)), request_(request), job_(job) {}

  /// A reader that may rename the column gives that name too, as the options may use it.
  LogColumn& add_column(std::string_view name, std::size_t line, std::string_view later_name = {});
  /// For rows on successive lines from `line` on, which is 0 if there is no file. A column may lag behind;
  /// the cells that it lacks are empty.
  void end_rows(std::size_t count, std::size_t line);
  void finish();

  Row rows() const { return rows_; }
  std::vector<std::string> names() const;
  /// Such as "line 7", or "row 6" in a table that is no file.
  std::string place(Row row) const;
  /// Why the column has no numbers.
  std::string why_no_number(const LogColumn& column) const;
  void warn(const std::string& text);
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_at(Row row, const std::string& cause) const;

  std::string path;
  std::deque<LogColumn> columns;
  /// Of XES, whose traces are the episodes: the first row of each, and then rows().
  std::vector<Row> trace_start;
  std::vector<model::Notice> notices;

 private:
  std::size_t line_of(Row row) const;

  const LogRequest& request_;
  const support::Job& job_;
  Row rows_ = 0;
  std::vector<std::pair<Row, std::size_t>> offsets_;  // The line less the row, wherever that changes.
};

/// Fills an empty table from columns in memory.
void fill_table(LogTable& table, const std::vector<TableColumn>& columns, const support::Job& job);

}  // namespace probspec::formats
