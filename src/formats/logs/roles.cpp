#include "formats/logs/roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "formats/logs/column_names.hpp"
#include "io/csv_splitter.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

using ColumnList = std::vector<const LogColumn*>;

bool have_equal_codes(const LogColumn& left, const LogColumn& right) {
  for (Row row = 0; row < left.rows(); ++row) {
    if (left.code(row) != right.code(row)) return false;
  }
  return true;
}

bool have_equal_texts(const LogColumn& left, const LogColumn& right) {
  if (!have_equal_codes(left, right)) return false;
  for (std::uint32_t code = 0; code < left.texts().size(); ++code) {
    if (left.texts()[code] != right.texts()[code]) return false;
  }
  return true;
}

class RoleFinder {
 public:
  RoleFinder(LogTable& table, const LogRequest& request)
      : table_(table), request_(request), options_(request.options), is_xes_(!table.trace_start.empty()) {}

  ColumnRoles find(const support::Job& job) {
    roles_.episode = given("--episode", options_.episode);
    find_by(job);
    for (const std::string& name : options_.event) {
      const LogColumn* column = given("--event", name);
      if (column == nullptr) table_.fail("--event has an empty name among its columns");
      if (std::ranges::count(roles_.events, column) == 0) roles_.events.push_back(column);
    }
    if (const LogColumn* order = given("--order", options_.order)) roles_.orders.push_back(order);
    if (roles_.episode == nullptr) find_episode();
    if (roles_.events.empty()) find_event();
    if (roles_.orders.empty() && !is_xes_) find_orders();
    find_day();
    find_flags();
    return std::move(roles_);
  }

 private:
  const LogColumn* given(std::string_view option, const std::string& name) {
    if (name.empty()) return nullptr;
    try {
      return taken_.emplace_back(&named_column(table_, name));
    } catch (const InputError& error) {
      table_.fail(fmt::format("in {}: {}", option, error.cause()));
    }
  }

  void find_by(const support::Job& job) {
    const std::vector<std::string> names = names_in_list(options_.by);
    const auto is_meant = [&](const LogColumn& column) { return may_mean(options_.by, column.name); };
    if (names.size() < 2 || std::ranges::any_of(table_.columns, is_meant)) {
      roles_.by = given("--by", options_.by);
      return;
    }
    ColumnList parts;
    for (const std::string& name : names) parts.push_back(given("--by", name));
    std::erase(parts, nullptr);
    roles_.joint_by = std::make_unique<LogColumn>(options_.by, LogColumn::Keep::texts, job);
    std::string cell;
    for (Row row = 0; row < table_.rows(); ++row) {
      job.poll();
      cell.clear();
      for (const LogColumn* part : parts)
        cell.append(cell.empty() ? "" : ", ").append(part->name).append("=").append(part->text(row));
      const bool is_whole =
          std::ranges::none_of(parts, [&](const LogColumn* part) { return part->is_empty(row); });
      roles_.joint_by->add(is_whole ? cell : std::string_view());
    }
    roles_.joint_by->finish();
    roles_.by = roles_.joint_by.get();
  }

  ColumnList usual(ColumnRole role) const {
    ColumnList found;
    for (const LogColumn& column : table_.columns) {
      if (has_usual_name(column.name, role) && std::ranges::count(taken_, &column) == 0)
        found.push_back(&column);
    }
    return found;
  }

  const LogColumn* standard(std::string_view name) const {
    const auto found = std::ranges::find(table_.columns, name, &LogColumn::name);
    return found == table_.columns.end() ? nullptr : &*found;
  }

  // Columns that say the same leave no doubt, and neither does an empty one.
  const LogColumn* only(ColumnList columns, std::string_view option,
                        bool (*agree)(const LogColumn&, const LogColumn&)) {
    taken_.insert(taken_.end(), columns.begin(), columns.end());
    const auto is_empty = [](const LogColumn* column) { return column->texts().size() == 1; };
    if (!std::ranges::all_of(columns, is_empty)) std::erase_if(columns, is_empty);
    for (const LogColumn* other : columns) {
      if (other == columns[0] || agree(*columns[0], *other)) continue;
      const std::string& first = columns[0]->name;
      if (first == other->name)
        table_.fail(fmt::format("two columns are called {}; rename one", io::shown(first)));
      table_.fail(fmt::format("the columns {} and {} could both be the {}; choose one with --{}{}",
                              io::shown(first), io::shown(other->name), option, option,
                              option == "event" ? fmt::format(", or take both with --event {}",
                                                              io::shown(first + "," + other->name))
                                                : ", or group by the other with --by"));
    }
    return columns.empty() ? nullptr : columns[0];
  }

  void find_episode() {
    roles_.episodes_are_traces = is_xes_;
    roles_.episode = is_xes_ ? standard("case:concept:name")
                             : only(usual(ColumnRole::episode), "episode", have_equal_codes);
    if (roles_.episode == nullptr && roles_.by != nullptr &&
        has_usual_name(roles_.by->name, ColumnRole::episode) && !is_xes_)
      roles_.episode = roles_.by;
    if (roles_.episode != nullptr || is_xes_) return;
    table_.fail(fmt::format("no column says which episode a step belongs to; name one of {} with --episode",
                            listed_names(table_.names())));
  }

  void find_event() {
    const LogColumn* event = is_xes_ ? standard("concept:name") : nullptr;
    if (event == nullptr) event = only(usual(ColumnRole::event), "event", have_equal_texts);
    if (event == nullptr && roles_.by != nullptr && has_usual_name(roles_.by->name, ColumnRole::event))
      event = roles_.by;
    if (event != nullptr) roles_.events.push_back(event);
  }

  void find_orders() {
    for (const LogColumn* column : usual(ColumnRole::order)) {
      if (column->is_blank() || (column->is(kTruthValue) && !column->is(kAnyNumber))) continue;
      // A column "step" may as well hold the names of steps.
      const LogColumn::Witness& witness = column->witness();
      if (column->readings().empty() && witness.row == 0 &&
          std::ranges::none_of(witness.text, io::is_digit)) {
        table_.warn(fmt::format("the column {} holds words such as {}, so it does not order the steps",
                                io::shown(column->name), io::shown(witness.text)));
        continue;
      }
      roles_.orders.push_back(taken_.emplace_back(column));
    }
  }

  void find_day() {
    if (std::ranges::none_of(roles_.orders, [](const LogColumn* column) { return column->is(kClockTime); }))
      return;
    // Beside a date, "day" is that of the week or the month.
    for (const std::string_view name : {"date", "day"}) {
      for (const LogColumn& column : table_.columns) {
        if (roles_.day == nullptr && column_key(column.name) == name)
          roles_.day = taken_.emplace_back(&column);
      }
    }
  }

  void find_flags() {
    std::vector<std::string> words;
    for (const LogColumn& column : table_.columns) {
      if (std::ranges::count(taken_, &column) > 0 || &column == roles_.episode) continue;
      const bool is_free = roles_.events.empty() && !request_.mentions(column.name) &&
                           !column.name.starts_with(kVariablePrefix);
      if (column.is(kTruthValue) && !column.is_blank() &&
          (is_free || (column.name.starts_with(kLabelPrefix) && options_.event.empty())))
        roles_.flags.push_back(&column);
      if (!is_free || !column.readings().empty()) continue;
      words.push_back(column.name);
      if (column.has_texts() && column.texts().size() > 2 && is_mostly_boolean(column))
        table_.warn(fmt::format("the column {} is no label, as {} in {} is neither true nor false",
                                io::shown(column.name), io::shown(column.witness().text),
                                table_.place(column.witness().row)));
    }
    if (!roles_.events.empty() || !roles_.flags.empty() || !options_.labels.empty()) return;
    const std::string cause =
        fmt::format("no column gives labels; name one of {} with --event, or define labels with --label",
                    listed_names(words.empty() ? table_.names() : words));
    // Numbers alone can still serve in conditions and in --props.
    const auto is_measured = [&](const LogColumn& column) {
      return column.is(kAnyNumber | kTruthValue) && !column.is_blank() &&
             std::ranges::count(taken_, &column) == 0;
    };
    if (std::ranges::none_of(table_.columns, is_measured)) table_.fail(cause);
    if (!words.empty()) table_.warn(cause);
  }

  static bool is_mostly_boolean(const LogColumn& column) {
    std::uint32_t others = 0;
    for (std::uint32_t code = 1; code < column.texts().size(); ++code)
      others += parse_cell(column.texts()[code], kTruthValue).notations == 0 ? 1 : 0;
    return 2 * others < column.texts().size();
  }

  LogTable& table_;
  const LogRequest& request_;
  const LoadOptions& options_;
  bool is_xes_;
  ColumnRoles roles_;
  ColumnList taken_;
};

}  // namespace

ColumnRoles find_roles(LogTable& table, const LogRequest& request, const support::Job& job) {
  return RoleFinder(table, request).find(job);
}

const LogColumn& named_column(const LogTable& table, const std::string& name) {
  const std::vector<std::string> names = table.names();
  const auto found = find_column(name, names);
  if (!found) throw InputError(no_such_column(name, names));
  return table.columns[*found];
}

std::string plain_name(const LogColumn& column) {
  for (const std::string_view prefix : {kLabelPrefix, kVariablePrefix}) {
    if (column.name.starts_with(prefix) && column.name != prefix)
      return std::string(io::unguarded_cell(std::string_view(column.name).substr(prefix.size())));
  }
  return column.name;
}

}  // namespace probspec::formats
