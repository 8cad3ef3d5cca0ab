// The result of `info`, for a terminal.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "model/log.hpp"
#include "probspec/log.hpp"
#include "probspec/report.hpp"
#include "report/inputs.hpp"
#include "report/strings.hpp"
#include "report/text/screen.hpp"

namespace probspec {

namespace {

using namespace report;

std::vector<std::string> names_or_none(const std::vector<std::string>& names) {
  return names.empty() ? std::vector<std::string>{"(none)"} : names;
}

void show_models(Screen& screen, const std::vector<Chain>& chains, Context& context) {
  std::vector<Row> rows{headings({"chain", "states", "transitions", "bottom components", "labels"})};
  for (const Chain& chain : chains) {
    if (chain.is_log()) continue;
    rows.push_back({{chain.name()},
                    {grouped(chain.states())},
                    {grouped(chain.transitions())},
                    {grouped(chain.bottom_components(context))},
                    {joined(names_or_none(chain.labels()), ", ")}});
  }
  screen.table(rows, "lrrr", 0);
}

/// The logs of one file mostly share their labels and columns, which are many, so these are listed once.
void show_logs(Screen& screen, std::vector<Chain> chains) {
  struct Contents {
    std::vector<std::string> labels, variables, flags, columns;
    bool operator==(const Contents&) const = default;
  };
  std::vector<std::pair<Contents, std::vector<std::string>>> groups;
  std::erase_if(chains, [](const Chain& chain) { return !chain.is_log(); });
  const RowNames titles = row_names(chains);
  std::vector<Row> rows{headings({titles.title, "episodes", "steps", "shortest", "median", "longest"})};
  for (const Chain& chain : chains) {
    const Log log(chain);
    const Lengths length = lengths(log.log_data());
    rows.push_back({{titles.names[rows.size() - 1]}});
    for (const std::size_t count :
         {log.episodes(), log.steps(), length.shortest, length.median, length.longest})
      rows.back().push_back({grouped(count)});
    Contents contents{log.labels(), log.variables(), {}, log.log_data().columns.all};
    for (const model::LogVariable& variable : log.log_data().variables) {
      if (variable.is_boolean) contents.flags.push_back(variable.name);
    }
    auto group = std::ranges::find_if(groups, [&](const auto& entry) { return entry.first == contents; });
    if (group == groups.end()) group = groups.insert(group, {contents, {}});
    group->second.push_back(log.name());
  }
  screen.gap();
  screen.table(rows, "lrrrrr", 0);
  for (const auto& [contents, names] : groups) {
    screen.gap();
    if (groups.size() > 1) screen.paragraph(first_few(names, 3) + ":");
    screen.list({"labels   "}, names_or_none(contents.labels));
    screen.list({"numbers  "}, contents.variables);
    screen.list({"Booleans "}, contents.flags);
    screen.list({"columns  "}, contents.columns);
  }
}

}  // namespace

std::string info_text(const std::vector<Chain>& chains, Context& context) {
  Screen screen({});
  if (!all_logs(chains)) show_models(screen, chains, context);
  if (any_log(chains)) show_logs(screen, chains);
  screen.input_notes(chains);
  return screen.text();
}

}  // namespace probspec
