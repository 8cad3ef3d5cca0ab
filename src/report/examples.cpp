// The example runs and drawings of the report page.
#include <fmt/core.h>

#include <algorithm>

#include "logic/specification.hpp"
#include "report/figures.hpp"
#include "report/markup.hpp"
#include "report/runs.hpp"
#include "report/strings.hpp"

namespace probspec::report {

namespace {

std::string run_table(const ExampleRun& run) {
  const std::vector<ShownStep> shown = fold(run);
  const StateColumn states = state_column(run, shown, 44);
  std::string rows;
  for (std::size_t i = 0; i < shown.size(); ++i) {
    if (shown[i].hidden > 0)
      rows += R"(<tr class="fold"><td>&#8942;</td><td colspan="3">)" + fold_text(shown[i]) + "</td></tr>";
    const RunStep& step = run.steps[shown[i].index];
    std::string labels;
    for (const std::string& label : step.labels) labels += words("span", label, "tag");
    rows += tag(
        "tr", "",
        words("td", grouped(shown[i].index), "tight") +
            fmt::format(R"(<td title="{}">{}</td>)", escaped(step.description), escaped(states.cells[i])) +
            tag("td", "", labels) + words("td", rounded(step.probability, 3), "tight"));
  }
  return table({"step", states.title, "labels", "chance"}, rows);
}

std::string chain_card(const Result& result, std::size_t index, const std::string& html) {
  const bool good = index < result.positives;
  const std::string title = (good ? "Good chain " : "Bad chain ") + result.chains[index].name();
  return tag("div", "card", words("h4", title, good ? "good" : "bad") + html);
}

std::string run_card(const Result& result, const ExampleRun& run) {
  const Chain& chain = result.chains[run.chain];
  std::string html = words("p", run_heading(run, "this chain", "the formula"));
  if (is_drawable(chain)) html += drawing(result, run.chain, &run);
  if (!run.steps.empty()) html += run_table(run) + words("p", run_ending(run), "soft");
  return chain_card(result, run.chain, html);
}

std::string example_runs(const Result& result, const Answer& answer) {
  std::string html;
  for (std::size_t i = 0; i < answer.atoms.size(); ++i) {
    const Atom& atom = answer.atoms[i];
    std::string cards;
    for (const ExampleRun& run : atom.examples) cards += run_card(result, run);
    if (cards.empty()) continue;
    if (answer.atoms.size() > 1)
      html +=
          tag("h3", "",
              "(" + logic::atom_letter(i) + ") Runs that " + behaviour(atom) + ", or not" + code(atom.ltl));
    html += tag("div", "cards", cards);
  }
  if (html.empty()) return html;
  return words("h2", "Example runs") +
         words("p", "From the good and the bad chain that come nearest the threshold.", "soft") + html;
}

bool runs_are_drawn(const Result& result, const Answer& answer) {
  for (const Atom& atom : answer.atoms)
    for (const ExampleRun& run : atom.examples)
      if (is_drawable(result.chains[run.chain])) return true;
  return false;
}

std::string smallest_chains(const Result& result) {
  std::string cards;
  const auto middle = result.chains.begin() + static_cast<std::ptrdiff_t>(result.positives);
  for (const bool good : {true, false}) {
    const auto end = good ? middle : result.chains.end();
    const auto smallest =
        std::min_element(good ? result.chains.begin() : middle, end,
                         [](const Chain& a, const Chain& b) { return a.states() < b.states(); });
    const auto index = static_cast<std::size_t>(smallest - result.chains.begin());
    if (smallest != end && is_drawable(*smallest))
      cards += chain_card(result, index, drawing(result, index, nullptr));
  }
  return cards.empty() ? "" : words("h2", "The smallest chains") + tag("div", "cards", cards);
}

}  // namespace

std::string examples(const Result& result, const Answer* answer) {
  if (answer == nullptr) return smallest_chains(result);
  return example_runs(result, *answer) + (runs_are_drawn(result, *answer) ? "" : smallest_chains(result));
}

}  // namespace probspec::report
