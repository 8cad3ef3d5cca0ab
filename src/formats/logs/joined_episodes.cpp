// An id that comes back may be a second episode, or one of several that run at once. It is likelier a second
// one if a column such as `seed` has changed meanwhile, which never changes between adjacent rows of one id.
// In a log of concurrent cases a column `date` may do that too. But there, ids also come back while it stays.
#include "formats/logs/joined_episodes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "io/lines.hpp"

namespace probspec::formats {

namespace {

using Columns = std::vector<const LogColumn*>;

bool changes_at(const LogColumn& column, Row row) {
  return column.code(row) != column.code(row - 1) && !column.is_empty(row) && !column.is_empty(row - 1);
}

bool changes_within_an_id(const LogColumn& column, const LogColumn& ids) {
  for (Row row = 1; row < ids.rows(); ++row) {
    if (ids.code(row) == ids.code(row - 1) && changes_at(column, row)) return true;
  }
  return false;
}

std::size_t stretches_of(const LogColumn& column) {
  std::size_t stretches = 1;
  for (Row row = 1; row < column.rows(); ++row) stretches += column.code(row) != column.code(row - 1) ? 1 : 0;
  return stretches;
}

/// Whether the rows of each id lie together for as long as none of the columns changes.
bool ids_restart_with(const Columns& columns, const LogColumn& ids, const support::Job& job) {
  std::vector<Row> last_seen = job.filled<Row>(ids.texts().size());  // The row after it; 0 for never.
  Row run_begin = 0;
  for (Row row = 0; row < ids.rows(); ++row) {
    job.poll();
    if (row > 0 && std::ranges::any_of(columns, [&](const LogColumn* one) { return changes_at(*one, row); }))
      run_begin = row;
    const Row seen = std::exchange(last_seen[ids.code(row)], row + 1);
    if (seen > run_begin && seen < row) return false;
  }
  return true;
}

/// The columns that look like the names of runs, each of which lies in one piece and has several episodes.
Columns names_of_runs(const LogTable& table, const ColumnRoles& roles, const support::Job& job) {
  const LogColumn& ids = *roles.episode;
  const std::size_t pieces = stretches_of(ids);
  if (2 * std::size_t{ids.rows()} < 3 * pieces) return {};  // Too few rows lie together to tell.
  Columns columns;
  for (const LogColumn& column : table.columns) {
    job.poll();
    if (&column != &ids && column.has_texts() && !changes_within_an_id(column, ids) &&
        2 * stretches_of(column) <= pieces)
      columns.push_back(&column);
  }
  return ids_restart_with(columns, ids, job) ? columns : Columns();
}

struct Change {
  model::Episode episode;
  Row row;
};

std::optional<Change> first_change(const LogColumn& column, const EpisodeRows& episodes) {
  for (model::Episode episode = 0; episode < episodes.count(); ++episode) {
    std::optional<std::uint32_t> first;
    for (model::Step step = episodes.start[episode]; step < episodes.start[episode + 1]; ++step) {
      const Row row = episodes.row(step);
      if (column.is_empty(row)) continue;
      if (first && *first != column.code(row)) return Change{episode, row};
      first = column.code(row);
    }
  }
  return std::nullopt;
}

}  // namespace

void warn_of_joined_episodes(LogTable& table, const ColumnRoles& roles, const EpisodeRows& episodes,
                             const Columns& selecting, const std::string& by, const support::Job& job) {
  if (!episodes.are_interleaved) return;
  const Columns of_runs = names_of_runs(table, roles, job);
  std::vector<std::string> names;
  std::string finding;
  for (const LogColumn& column : table.columns) {
    job.poll();
    const bool selects = std::ranges::count(selecting, &column) > 0 && column.has_texts() &&
                         !changes_within_an_id(column, *roles.episode);
    if (!selects && std::ranges::count(of_runs, &column) == 0) continue;
    const std::optional<Change> change = first_change(column, episodes);
    if (!change) continue;
    names.push_back(column.name);
    if (!finding.empty()) continue;
    finding = fmt::format("episode {} comes back in {} with another {}",
                          io::shown(episodes.name(change->episode, roles)), table.place(change->row),
                          io::shown(column.name));
  }
  if (names.empty()) return;
  if (!by.empty()) names.push_back(by);
  table.warn(fmt::format("{}, and counts as one. If these are two episodes, tell them apart with --by {}",
                         finding, io::shown(fmt::format("{}", fmt::join(names, ",")))));
}

}  // namespace probspec::formats
