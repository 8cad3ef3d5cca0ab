// The steps are sorted once, by all the ordering columns in turn and last by the row. The columns agree
// exactly if each of them then rises within every episode. Likewise two readings of a date give the same
// order exactly if the second finds the steps sorted by the first.
#include <fmt/core.h>

#include <algorithm>
#include <compare>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "formats/logs/column_names.hpp"
#include "formats/logs/episodes.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

struct OrderKey {
  const LogColumn* column;
  const Reading* reading;

  CellValue operator()(Row row) const { return column->value(*reading, row); }
};
using OrderKeys = std::vector<OrderKey>;

std::partial_ordering compare_rows(const OrderKeys& keys, Row left, Row right) {
  for (const OrderKey& key : keys) {
    if (const auto order = key(left) <=> key(right); std::is_neq(order)) return order;
  }
  return std::partial_ordering::equivalent;
}

bool comes_before(const OrderKeys& keys, Row left, Row right) {
  const auto order = compare_rows(keys, left, right);
  return std::is_eq(order) ? left < right : std::is_lt(order);
}

class StepSorter {
 public:
  StepSorter(EpisodeRows& episodes, LogTable& table, const ColumnRoles& roles, const support::Job& job)
      : episodes_(episodes), table_(table), roles_(roles), job_(job) {}

  void run() {
    if (roles_.orders.empty()) return warn_of_unused_date();
    if (roles_.day != nullptr) require_values(*roles_.day);
    // For each column, its readings, each as a list of keys. Those with one reading come first.
    std::vector<std::vector<OrderKeys>> columns;
    for (const LogColumn* column : roles_.orders) {
      require_values(*column);
      columns.push_back(readings_of(*column));
    }
    std::stable_partition(columns.begin(), columns.end(),
                          [](const auto& readings) { return readings.size() == 1; });
    OrderKeys keys;
    for (const auto& readings : columns) {
      if (keys.empty() || readings.size() == 1)
        keys.insert(keys.end(), readings[0].begin(), readings[0].end());
    }
    const bool has_moved = sort(keys);
    for (std::size_t other = 1; other < columns[0].size(); ++other) require_same_order(columns[0][other]);
    for (std::size_t other = 1; other < columns.size(); ++other) require_agreement(keys, columns[other]);
    if (has_moved && keys[0].column->is(kClockTime)) {
      table_.warn(
          fmt::format("the steps are sorted by {}, a time with no date; that is wrong for an episode that "
                      "runs over midnight",
                      io::shown(keys[0].column->name)));
    }
    if (has_moved && keys[0].column == roles_.day && roles_.day->is(kAnyNumber) &&
        column_key(roles_.day->name) == "day") {
      table_.warn(fmt::format(
          "the steps are sorted by the number in {}; that is wrong if it starts again each week or month",
          io::shown(roles_.day->name)));
    }
    warn_of_repeated_steps(keys);
  }

 private:
  struct Neighbours {
    model::Episode episode;
    Row earlier;
    Row later;
  };

  template <class Test>
  std::optional<Neighbours> find_neighbours(Test test, model::Episode from = 0) const {
    for (model::Episode episode = from; episode < episodes_.count(); ++episode) {
      job_.poll();
      for (model::Step step = episodes_.start[episode] + 1; step < episodes_.start[episode + 1]; ++step) {
        if (test(episodes_.row(step - 1), episodes_.row(step)))
          return {{episode, episodes_.row(step - 1), episodes_.row(step)}};
      }
    }
    return std::nullopt;
  }
  std::optional<Neighbours> find_unsorted(const OrderKeys& keys, model::Episode from = 0) const {
    return find_neighbours([&](Row earlier, Row later) { return comes_before(keys, later, earlier); }, from);
  }
  std::optional<Neighbours> find_fall(const OrderKeys& keys) const {
    return find_neighbours(
        [&](Row earlier, Row later) { return std::is_gt(compare_rows(keys, earlier, later)); });
  }
  std::string name_of(const Neighbours& found) const {
    return io::shown(episodes_.name(found.episode, roles_));
  }

  void require_values(const LogColumn& column) const {
    const std::string name = io::shown(column.name);
    if (column.readings().empty()) {
      table_.fail_at(column.witness().row,
                     fmt::format("the column {} orders the steps, but {} is no number or date{}; write dates "
                                 "as 2025-01-31 09:30:00, or choose another column with --order",
                                 name, io::shown(column.witness().text),
                                 column.witness().row > 0 ? " like those above it" : ""));
    }
    if (const auto& odd = column.zone_witness()) {
      table_.fail_at(odd->row, fmt::format("the column {} has times with a time zone and times without, from "
                                           "{} on, so their order is uncertain",
                                           name, io::shown(odd->text)));
    }
    for (Row row = 0; row < table_.rows(); ++row) {
      if (!column.is_empty(row)) continue;
      table_.fail_at(row,
                     fmt::format("the column {} orders the steps, but has no value here; fill it in, remove "
                                 "the row if it is no step, or choose another column with --order",
                                 name));
    }
  }

  std::vector<OrderKeys> readings_of(const LogColumn& column) const {
    const bool has_day = roles_.day != nullptr && column.is(kClockTime);
    const LogColumn& leading = has_day ? *roles_.day : column;
    std::vector<OrderKeys> readings;
    for (const Reading& reading : leading.readings()) {
      readings.push_back({{&leading, &reading}});
      if (has_day) readings.back().push_back({&column, &column.readings()[0]});
    }
    return readings;
  }

  bool sort(const OrderKeys& keys) {
    bool has_moved = false;
    for (auto found = find_unsorted(keys); found; found = find_unsorted(keys, found->episode + 1)) {
      if (episodes_.rows.empty()) {
        episodes_.rows = job_.filled<Row>(table_.rows());
        std::iota(episodes_.rows.begin(), episodes_.rows.end(), 0);
      }
      std::sort(episodes_.rows.begin() + episodes_.start[found->episode],
                episodes_.rows.begin() + episodes_.start[found->episode + 1], [&](Row left, Row right) {
                  job_.poll();
                  return comes_before(keys, left, right);
                });
      has_moved = true;
    }
    return has_moved;
  }

  void require_same_order(const OrderKeys& other) const {
    const auto found = find_unsorted(other);
    if (!found) return;
    const LogColumn& column = *other[0].column;
    if ((other[0].reading->notations & kAnyDate) == 0) table_.fail(table_.why_no_number(column));
    const auto cell = [&](Row row) {
      return (column.has_texts() ? io::shown(column.text(row)) : "the date") + " in " + table_.place(row);
    };
    const bool has_year_first = std::ranges::any_of(
        column.readings(), [](const Reading& reading) { return reading.notations == kYearFirst; });
    table_.fail_at(
        found->later,
        fmt::format("the dates of {} can be read with the day or the month{} first, and that decides whether "
                    "{} comes before {}; write dates as 2025-01-31, or choose another column with --order",
                    io::shown(column.name), has_year_first ? " or the year" : "", cell(found->earlier),
                    cell(found->later)));
  }

  void require_agreement(const OrderKeys& keys, const std::vector<OrderKeys>& readings) const {
    std::optional<Neighbours> found;
    for (const OrderKeys& reading : readings) {
      if (found = find_fall(reading); !found) return;
    }
    const auto decides = [&](const OrderKey& key) { return key(found->earlier) != key(found->later); };
    const auto rival = std::ranges::find_if(keys, decides);
    table_.fail_at(
        found->later,
        fmt::format(
            "the columns {} and {} order the steps of episode {} differently; choose one with --order",
            io::shown((rival == keys.end() ? keys[0] : *rival).column->name),
            io::shown(readings[0].back().column->name), name_of(*found)));
  }

  // Equal times are usual, but equal numbers of steps mean that two episodes share an id, or a row is there
  // twice.
  void warn_of_repeated_steps(const OrderKeys& keys) {
    for (const OrderKey& key : keys) {
      if (column_key(key.column->name) != "step" && column_key(key.column->name) != "t") continue;
      const auto found = find_neighbours([&](Row earlier, Row later) { return key(earlier) == key(later); });
      if (!found) continue;
      table_.warn(
          fmt::format("episode {} has the same {} in {} and {}; both count as its steps. If episodes of "
                      "several runs share their names, tell them apart with --by",
                      name_of(*found), io::shown(key.column->name), table_.place(found->earlier),
                      table_.place(found->later)));
    }
  }

  void warn_of_unused_date() {
    if (roles_.episodes_are_traces) return;
    for (const LogColumn& column : table_.columns) {
      if (column.is_blank() || column.readings().empty() || (column.readings()[0].notations & kAnyDate) == 0)
        continue;
      const auto readings = readings_of(column);
      if (!std::ranges::all_of(readings, [&](const OrderKeys& keys) { return find_fall(keys).has_value(); }))
        continue;
      return table_.warn(
          fmt::format("the steps are taken in the order of the rows, which is not that of the dates in {}; "
                      "to go by those, give --order {}",
                      io::shown(column.name), io::shown(column.name)));
    }
  }

  EpisodeRows& episodes_;
  LogTable& table_;
  const ColumnRoles& roles_;
  const support::Job& job_;
};

}  // namespace

void order_steps(EpisodeRows& episodes, LogTable& table, const ColumnRoles& roles, const support::Job& job) {
  StepSorter(episodes, table, roles, job).run();
}

}  // namespace probspec::formats
