// Notices runs that each number their episodes afresh, so that rows of different episodes share an id.
#pragma once

#include <string>
#include <vector>

#include "formats/logs/episodes.hpp"

namespace probspec::formats {

/// Warns if some columns tell apart rows that were taken for one episode. Less evidence will do for the
/// `selecting` ones, since an episode is selected by its first value. `by` is the option as it was given.
void warn_of_joined_episodes(LogTable& table, const ColumnRoles& roles, const EpisodeRows& episodes,
                             const std::vector<const LogColumn*>& selecting, const std::string& by,
                             const support::Job& job);

}  // namespace probspec::formats
