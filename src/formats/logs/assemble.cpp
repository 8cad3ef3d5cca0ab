#include "formats/logs/assemble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "formats/file_names.hpp"
#include "formats/logs/column_names.hpp"
#include "formats/logs/episodes.hpp"
#include "formats/logs/joined_episodes.hpp"
#include "formats/logs/labelling.hpp"
#include "io/lines.hpp"
#include "io/source.hpp"

namespace probspec::formats {

namespace {

using model::Episode;
using model::Step;

std::string episodes_have(std::size_t count) {
  return count == 1 ? "1 episode has" : fmt::format("{} episodes have", count);
}

class LogAssembler {
 public:
  LogAssembler(LogTable& table, const LogRequest& request, const support::Job& job)
      : table_(table),
        request_(request),
        job_(job),
        roles_(find_roles(table, request, job)),
        episodes_(find_episodes(table, roles_, job)) {
    order_steps(episodes_, table, roles_, job);
  }

  std::vector<std::vector<model::Log>> run() {
    select();
    warn_of_joined_episodes(table_, roles_, episodes_, selecting_, request_.options.by, job_);
    copy_labels();
    copy_names();
    copy_variables();
    std::vector<std::vector<model::Log>> logs(request_.selections.size());
    for (LogPart& part : parts_) {
      const std::string selection = std::move(part.log.columns.selection);
      part.log.columns = columns_;
      part.log.columns.selection = io::valid_utf8(selection);
      part.log.path = table_.path;
      logs[part.selection].push_back(std::move(part.log));
    }
    return logs;
  }

 private:
  // A log in the making.
  struct LogPart {
    std::size_t selection = 0;
    std::vector<Episode> episodes;
    model::Log log;
  };

  // An episode's value in a column is its first that is not empty.
  ColumnOperand episode_operand(const std::string& name) {
    const LogColumn& column = column_in_expression(table_, name);
    std::vector<Row> first = job_.filled<Row>(episodes_.count());
    for (Episode episode = 0; episode < episodes_.count(); ++episode) {
      Step step = episodes_.start[episode];
      while (step + 1 < episodes_.start[episode + 1] && column.is_empty(episodes_.row(step))) ++step;
      first[episode] = episodes_.row(step);
    }
    selecting_.push_back(&column);
    return column_operand(table_, column,
                          [first = std::move(first)](std::size_t episode) { return first[episode]; });
  }

  ConditionTruth episodes_where(const std::string& option, const std::string& condition) {
    if (condition.empty()) {
      ConditionTruth all{support::Bitset(episodes_.count()), support::Bitset(episodes_.count())};
      for (Episode episode = 0; episode < episodes_.count(); ++episode) all.holds.set(episode);
      return all;
    }
    const auto column = [&](const std::string& name) { return episode_operand(name); };
    const auto label = [](const std::string& name) -> ColumnOperand {
      throw InputError(
          fmt::format("episodes are selected by columns, and double quotes mark a label; for text write {}",
                      io::shown(name)));
    };
    return evaluate_option(table_, option, condition, {column, label}, episodes_.count(),
                           EmptyCell::is_unknown, job_);
  }

  void select() {
    const support::Bitset wanted = episodes_where("--where", request_.options.where).holds;
    support::Bitset taken(episodes_.count());
    for (std::size_t index = 0; index < request_.selections.size(); ++index) {
      const EpisodeSelection& selection = request_.selections[index];
      const ConditionTruth found = episodes_where(selection.option, selection.condition);
      const support::Bitset members = selection.is_the_rest ? wanted - found.holds : wanted & found.holds;
      if (const std::size_t count = (members & found.unknown).count(); count > 0) {
        table_.warn(
            fmt::format("{} no value for {} \"{}\", and so count among the rest; to leave them out, give "
                        "both --pos-where and --neg-where",
                        episodes_have(count), selection.option, io::valid_utf8(selection.condition)));
      }
      const support::Bitset both = members & taken;
      both.for_each([&](std::size_t episode) {
        table_.fail(fmt::format(
            "{} been taken for both classes, such as {}; divide them with --pos-where and --neg-where",
            episodes_have(both.count()), io::shown(episodes_.name(static_cast<Episode>(episode), roles_))));
      });
      taken = taken | members;
      add_parts(index, members);
    }
  }

  void add_parts(std::size_t selection, const support::Bitset& members) {
    std::map<std::uint32_t, std::vector<Episode>> groups;
    members.for_each([&](std::size_t episode) {
      groups[roles_.by != nullptr ? episodes_.group[episode] : 0].push_back(static_cast<Episode>(episode));
    });
    if (roles_.by != nullptr && groups.contains(0)) {
      table_.warn(fmt::format("{} no value for --by {}; left out", episodes_have(groups[0].size()),
                              io::shown(roles_.by->name)));
      groups.erase(0);
    }
    const EpisodeSelection& chosen = request_.selections[selection];
    const std::size_t before = parts_.size();
    for (auto& [group, episodes] : groups) {
      job_.poll();
      model::Log& log = parts_.emplace_back(LogPart{selection, std::move(episodes)}).log;
      const auto note = [&](const std::string& text) {
        if (!text.empty()) log.columns.selection += (log.columns.selection.empty() ? "" : ", ") + text;
      };
      note(request_.options.where);
      note(!chosen.is_the_rest ? chosen.condition : "!(" + chosen.condition + ")");
      if (roles_.by != nullptr)
        note((roles_.joint_by ? "" : roles_.by->name + "=").append(roles_.by->texts()[group]));
      job_.grow(log.episode_start, parts_.back().episodes.size());
      for (const Episode episode : parts_.back().episodes)
        log.episode_start.push_back(log.steps() + episodes_.start[episode + 1] - episodes_.start[episode]);
    }
    std::stable_sort(parts_.begin() + static_cast<std::ptrdiff_t>(before), parts_.end(),
                     [](const LogPart& left, const LogPart& right) {
                       return natural_less(left.log.columns.selection, right.log.columns.selection);
                     });
  }

  template <class ValueOf>
  auto by_step(const LogPart& part, ValueOf value_of) const {
    auto values = job_.filled<decltype(value_of(0))>(part.log.steps());
    auto* value = values.data();
    for (const Episode episode : part.episodes) {
      for (Step step = episodes_.start[episode], end = episodes_.start[episode + 1]; step < end; ++step)
        *value++ = value_of(episodes_.row(step));
    }
    return values;
  }

  // Each log has all the table's labels, and just the sets that its steps show.
  void copy_labels() {
    RowLabels labels = label_rows(table_, roles_, request_.options.labels, job_);
    std::vector<std::uint32_t> own_set = job_.filled<std::uint32_t>(labels.sets.states());  // From 1.
    for (LogPart& part : parts_) {
      model::Log& log = part.log;
      job_.claim(labels.names.size() * sizeof(std::string));
      log.labels = labels.names;
      const bool is_whole_table = episodes_.rows.empty() && log.steps() == table_.rows();
      log.label_set = is_whole_table ? std::move(labels.set_of)
                                     : by_step(part, [&](Row row) { return labels.set_of[row]; });
      std::vector<std::uint32_t> shown;
      for (std::uint32_t& set : log.label_set) {
        if (own_set[set] == 0) {
          shown.push_back(set);
          own_set[set] = static_cast<std::uint32_t>(shown.size());
        }
        set = own_set[set] - 1;
      }
      for (const std::uint32_t set : shown) {
        const auto members = labels.sets.successors(set);
        job_.grow(log.label_sets.target, members.size());
        log.label_sets.target.insert(log.label_sets.target.end(), members.begin(), members.end());
        log.label_sets.close_row();
        own_set[set] = 0;
      }
    }
  }

  void copy_names() {
    columns_.all = table_.names();
    if (roles_.episode != nullptr) columns_.episode = roles_.episode->name;
    for (const LogColumn* column : roles_.events) columns_.event.push_back(column->name);
    if (!roles_.orders.empty())
      columns_.order = (roles_.day != nullptr ? roles_.day->name + ", " : "") + roles_.orders[0]->name;
    for (LogPart& part : parts_) {
      job_.grow(part.log.episode_names, part.episodes.size());
      for (const Episode episode : part.episodes)
        part.log.episode_names.push_back(episodes_.name(episode, roles_));
    }
  }

  // Each column is freed as soon as it is copied, and first those that are not copied.
  void copy_variables() {
    const std::set<const LogColumn*> flags(roles_.flags.begin(), roles_.flags.end());
    std::vector<LogColumn*> kept;
    std::map<std::string, std::size_t> uses;
    for (LogColumn& column : table_.columns) {
      const std::string reason = why_no_variable(column);
      if (!reason.empty()) columns_.not_kept.emplace_back(column.name, reason);
      if (reason.empty() && !flags.contains(&column)) {
        kept.push_back(&column);
        ++uses[plain_name(column)];
      } else {
        column.clear();
      }
    }
    for (LogColumn* column : kept) {
      const std::string name = plain_name(*column);
      if (uses[name] > 1) {
        columns_.not_kept.emplace_back(name,
                                       fmt::format("two columns are called {}; rename one", io::shown(name)));
        continue;
      }
      for (LogPart& part : parts_)
        part.log.variables.push_back(
            {name, !column->is(kAnyNumber), by_step(part, [&](Row row) { return column->number(row); })});
      column->clear();
    }
  }

  std::string why_no_variable(const LogColumn& column) const {
    const std::string name = io::shown(column.name);
    if (&column == roles_.episode)
      return fmt::format("the column {} names the episodes; select them with --where", name);
    if (column.is_blank() && !column.name.starts_with(kVariablePrefix))
      return fmt::format("the column {} is empty", name);
    if (column.is(kAnyNumber | kTruthValue)) return "";
    return table_.why_no_number(column) +
           (column.readings().empty()
                ? "; a formula can use text through --label, as in --label \"ward=unit='A'\""
                : "");
  }

  LogTable& table_;
  const LogRequest& request_;
  const support::Job& job_;
  ColumnRoles roles_;
  EpisodeRows episodes_;
  std::vector<const LogColumn*> selecting_;  // The columns that selections name.
  std::vector<LogPart> parts_;
  model::LogColumns columns_;
};

}  // namespace

std::vector<std::vector<model::Log>> assemble_logs(LogTable& table, const LogRequest& request,
                                                   const support::Job& job) {
  if (table.rows() == 0) table.fail("the log has no steps");
  return LogAssembler(table, request, job).run();
}

}  // namespace probspec::formats
