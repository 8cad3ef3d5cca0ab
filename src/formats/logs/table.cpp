#include "formats/logs/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "formats/logs/column_names.hpp"
#include "formats/logs/expression.hpp"
#include "io/csv_splitter.hpp"
#include "io/lines.hpp"
#include "io/source.hpp"

namespace probspec::formats {

LogRequest::LogRequest(const LoadOptions& load_options, std::vector<EpisodeSelection> classes,
                       const support::Job& job)
    : options(load_options), selections(std::move(classes)) {
  const auto note = [&](const std::string& option, const std::string& expression) {
    if (expression.empty()) return;
    try {
      const ExpressionNames names = names_in_expression(expression, job);
      for (const std::string& column : names.columns) mentioned_.emplace_back(column, names.has_text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("in {} \"{}\": {}", option, io::valid_utf8(expression), error.cause()));
    }
  };
  note("--where", options.where);
  for (const EpisodeSelection& selection : selections) note(selection.option, selection.condition);
  for (const auto& [name, expression] : options.labels) note("--label", expression);
}

std::vector<std::string> names_in_list(std::string_view list) {
  std::vector<std::string> names;
  for (std::size_t at = 0, end = 0; at < list.size(); at = end + 1) {
    end = std::min(list.find(',', at), list.size());
    names.emplace_back(io::trimmed(list.substr(at, end - at)));
  }
  return names;
}

bool names_episode(const LoadOptions& options, std::string_view column) {
  return options.episode.empty() ? has_usual_name(column, ColumnRole::episode)
                                 : may_mean(options.episode, column);
}

bool LogRequest::mentions(std::string_view column) const {
  return std::ranges::any_of(mentioned_,
                             [&](const auto& mention) { return may_mean(mention.first, column); });
}

LogColumn::Keep LogRequest::what_to_keep(std::string_view column) const {
  const auto means_it = [&](const std::string& wanted) {
    return !wanted.empty() && may_mean(wanted, column);
  };
  const bool is_event = options.event.empty() ? has_usual_name(column, ColumnRole::event)
                                              : std::ranges::any_of(options.event, means_it);
  const bool meets_text = std::ranges::any_of(
      mentioned_, [&](const auto& mention) { return mention.second && means_it(mention.first); });
  if (is_event || meets_text || names_episode(options, column) || means_it(options.by) ||
      std::ranges::any_of(names_in_list(options.by), means_it))
    return LogColumn::Keep::texts;
  return mentions(column) ? LogColumn::Keep::values_or_texts : LogColumn::Keep::values;
}

LogColumn& LogTable::add_column(std::string_view name, std::size_t line, std::string_view later_name) {
  if (columns.size() == kMaxLogColumns)
    throw InputError(fmt::format("there are more than {} columns, the limit", kMaxLogColumns), path, line);
  const std::string valid = io::valid_utf8(name);
  LogColumn::Keep keep = request_.what_to_keep(valid);
  if (!later_name.empty()) keep = std::max(keep, request_.what_to_keep(later_name));
  return columns.emplace_back(valid, keep, job_);
}

void LogTable::end_rows(std::size_t count, std::size_t line) {
  if (count > kMaxLogSteps - rows_)
    fail(fmt::format("there are more than {} steps, the limit", kMaxLogSteps));
  if (line != 0 && (offsets_.empty() || offsets_.back().second != line - rows_)) {
    job_.grow(offsets_);
    offsets_.emplace_back(rows_, line - rows_);
  }
  rows_ += static_cast<Row>(count);
}

std::size_t LogTable::line_of(Row row) const {
  const auto after = std::ranges::upper_bound(offsets_, row, {}, &std::pair<Row, std::size_t>::first);
  return after == offsets_.begin() ? 0 : row + std::prev(after)->second;
}

void LogTable::finish() {
  Notations proven = 0;
  for (LogColumn& column : columns) {
    column.pad(rows_);
    column.finish();
    if (column.is(kDecimalComma) != column.is(kDecimalPoint))
      proven |= column.readings()[0].notations & kAnyNumber;
  }
  // One file has one decimal mark. So 1.234 is what it seems unless another column has decimal commas, while
  // 1,234 needs another column to settle it.
  for (LogColumn& column : columns) {
    const bool has_comma = column.witness().text.find(',') != std::string::npos;
    if (proven == kDecimalComma && has_comma) column.prefer(kDecimalComma);
    if (proven == kDecimalPoint || (proven == 0 && !has_comma)) column.prefer(kDecimalPoint);
  }
}

std::vector<std::string> LogTable::names() const {
  std::vector<std::string> names;
  for (const LogColumn& column : columns) names.push_back(column.name);
  return names;
}

std::string LogTable::place(Row row) const {
  const std::size_t line = line_of(row);
  return line == 0 ? fmt::format("row {}", row) : fmt::format("line {}", line);
}

std::string LogTable::why_no_number(const LogColumn& column) const {
  const std::string name = io::shown(column.name);
  const std::string cell =
      fmt::format("{} in {}", io::shown(column.witness().text), place(column.witness().row));
  if (column.readings().empty())
    return fmt::format("the column {} holds text, not just numbers: {}", name, cell);
  if ((column.readings()[0].notations & kAnyNumber) == 0)
    return fmt::format("the column {} holds times, not numbers", name);
  return fmt::format("in the column {}, {}", name, unsettled_mark(cell));
}

void LogTable::warn(const std::string& text) {
  notices.push_back({path.empty() ? text : path + ": " + text});
}

void LogTable::fail(const std::string& cause) const {
  throw InputError(cause, path);
}

void LogTable::fail_at(Row row, const std::string& cause) const {
  const std::size_t line = line_of(row);
  throw InputError(line == 0 ? place(row) + ": " + cause : cause, path, line);
}

void fill_table(LogTable& table, const std::vector<TableColumn>& columns, const support::Job& job) {
  const auto length = [](const TableColumn& column) { return column.numbers.size() + column.codes.size(); };
  if (columns.empty() || length(columns[0]) == 0) table.fail("the table is empty");
  table.end_rows(length(columns[0]), 0);
  for (const TableColumn& given : columns) {
    if (length(given) != table.rows() || (!given.numbers.empty() && !given.codes.empty()))
      table.fail(fmt::format("the column {} needs either a number or a code for each of the {} rows",
                             io::shown(given.name), table.rows()));
    LogColumn& column = table.add_column(io::trimmed_cell(given.name), 0);
    if (!given.numbers.empty()) column.assign(given.numbers);
    for (const std::int64_t code : given.codes) {
      job.poll();
      if (code >= static_cast<std::int64_t>(given.texts.size()))
        table.fail(fmt::format("the column {} has the code {}, but only {} texts", io::shown(given.name),
                               code, given.texts.size()));
      column.add(code < 0 ? std::string_view()
                          : io::trimmed_cell(given.texts[static_cast<std::size_t>(code)]));
    }
  }
  table.finish();
}

}  // namespace probspec::formats
