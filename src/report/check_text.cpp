// The results of `check` and `info`, for a terminal.
#include <fmt/core.h>

#include <algorithm>

#include "logic/parser.hpp"
#include "probspec/report.hpp"
#include "report/screen.hpp"
#include "report/strings.hpp"
#include "report/summary.hpp"

namespace probspec {

namespace {

using namespace report;

constexpr int kQueryDigits = 10;

Row query_row(const Atom& atom, std::size_t chain, bool verbose) {
  const std::string value = probability_text(atom, chain, kQueryDigits);
  Row row{{value}};
  if (value.find('/') != std::string::npos)
    row[0].text += " = " + rounded(atom.probabilities[chain], kQueryDigits);
  if (verbose && chain < atom.error_bounds.size())
    row.push_back({fmt::format("error bound {:.1e}", atom.error_bounds[chain]), Ink::faint});
  return row;
}

void show_query(Screen& screen, const Atom& atom, const std::vector<Chain>& chains, bool verbose) {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    rows.push_back(query_row(atom, i, verbose));
    rows.back().insert(rows.back().begin(), {chains[i].name()});
  }
  screen.table(rows, "");
}

/// A row for each chain, and a column for each atom.
void show_verdicts(Screen& screen, const PropertyResult& result, const std::vector<Chain>& chains) {
  const bool lettered = result.atoms.size() > 1;
  std::vector<Row> rows{{{"chain", Ink::faint}}};
  for (std::size_t a = 0; a < result.atoms.size(); ++a) {
    if (lettered) screen.line({{logic::atom_letter(a) + ": ", Ink::faint}, {atom_text(result.atoms[a])}}, 2);
    rows[0].push_back({lettered ? logic::atom_letter(a) : "probability", Ink::faint});
    if (lettered) rows[0].emplace_back();
  }
  rows[0].push_back({lettered ? skeleton(result.property.text) : "verdict", Ink::faint});
  for (std::size_t i = 0; i < chains.size(); ++i) {
    Row& row = rows.emplace_back(1, Cell{chains[i].name()});
    for (const Atom& atom : result.atoms) {
      row.push_back({probability_text(atom, i, lettered ? 4 : 6)});
      if (lettered) row.push_back(atom.holds[i] ? Cell{"yes", Ink::good} : Cell{"no", Ink::bad});
    }
    row.push_back(result.verdicts[i] ? Cell{"holds", Ink::good} : Cell{"FAILS", Ink::alert});
  }
  if (lettered) screen.gap();
  screen.table(rows, "");
  if (chains.size() == 1) return;
  const auto failures =
      static_cast<std::size_t>(std::count(result.verdicts.begin(), result.verdicts.end(), false));
  screen.paragraph(failures == 0
                       ? fmt::format("Holds on all {} chains.", grouped(chains.size()))
                       : fmt::format("Fails on {} of {} chains.", grouped(failures), grouped(chains.size())));
}

}  // namespace

std::string to_text(const CheckResult& result, const TextStyle& style) {
  Screen screen(style);
  for (const PropertyResult& one : result.results) {
    screen.gap();
    // As parsed, not as typed: the parentheses show how far each F and G reaches.
    screen.line({{one.property.name.empty() ? "" : one.property.name + ": "},
                 {logic::to_string(logic::parse_property(one.property.text)), Ink::bold}});
    if (one.is_query()) {
      show_query(screen, one.atoms[0], result.chains, style.verbose);
    } else {
      show_verdicts(screen, one, result.chains);
    }
    for (const Atom& atom : one.atoms) screen.runs(atom, result.chains);
  }
  if (result.stopped) {
    screen.gap();
    screen.paragraph(
        stop_text(*result.stopped) +
            (result.chains.empty() ? " while reading." : "; what is not shown above was not finished."),
        0, Ink::alert);
  }
  return screen.text();
}

std::string info_text(const std::vector<Chain>& chains, Context& context) {
  std::vector<Row> rows{{{"chain"}, {"states"}, {"transitions"}, {"bottom components"}, {"labels"}}};
  for (const Chain& chain : chains) {
    const std::vector<std::string> labels = chain.labels();
    rows.push_back({{chain.name()},
                    {grouped(chain.states())},
                    {grouped(chain.transitions())},
                    {grouped(chain.bottom_components(context))},
                    {labels.empty() ? "(none)" : joined(labels, ", ")}});
  }
  Screen screen({});
  screen.table(rows, "lrrr", 0);
  return screen.text();
}

}  // namespace probspec
