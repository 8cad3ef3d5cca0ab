// The report page. All text that is not ours goes through escaped().
#include <fmt/core.h>

#include <algorithm>

#include "logic/english.hpp"
#include "logic/parser.hpp"
#include "probspec/report.hpp"
#include "report/figures.hpp"
#include "report/runs.hpp"
#include "report/strings.hpp"
#include "report/summary.hpp"

namespace probspec {

namespace {

using namespace report;

constexpr const char* kStyle =
#include "page.css.inc"
    ;
constexpr const char* kScript =
#include "page.js.inc"
    ;

std::string tag(std::string_view name, std::string_view style, std::string_view html) {
  const std::string attribute = style.empty() ? "" : fmt::format(R"( class="{}")", style);
  return fmt::format("<{0}{1}>{2}</{0}>", name, attribute, html);
}

std::string words(std::string_view name, std::string_view text, std::string_view style = "") {
  return tag(name, style, escaped(text)) + "\n";
}

std::string code(std::string_view text) {
  return tag("code", "", escaped(text));
}

std::string table(std::initializer_list<const char*> titles, const std::string& rows) {
  std::string head;
  for (const char* title : titles) head += tag("th", "", title);
  return tag("div", "scroll", tag("table", "", tag("tr", "", head) + rows));
}

std::string details(const std::string& title, const std::string& html) {
  return tag("details", "", words("summary", title) + html);
}

/// A sentence for each atom.
std::vector<std::string> conditions(const Answer& answer) {
  const logic::Specification specification = logic::parse_property(answer.formula);
  std::vector<std::string> sentences;
  for (const logic::Comparison* comparison : logic::atoms(specification))
    sentences.push_back(logic::to_english(*comparison, answer.atoms[sentences.size()].threshold) + ".");
  return sentences;
}

/// The English of a combination goes on to its conditions, which read better as a list.
std::string headline(const Answer& answer) {
  if (answer.atoms.size() == 1) return words("h1", answer.english);
  std::string items;
  std::size_t index = 0;
  for (const std::string& sentence : conditions(answer))
    items += tag("li", "", tag("b", "", "(" + logic::atom_letter(index++) + ") ") + escaped(sentence));
  return words("h1", answer.english.substr(0, answer.english.find(". (A) ") + 1)) +
         tag("ul", "conditions", items);
}

std::string facts(const Result& result, const Answer& answer) {
  const auto fact = [](const char* name, const std::string& value, const std::string& meaning) {
    return tag("div", "", tag("dt", "", name) + tag("dd", "", words("b", value) + escaped(meaning)));
  };
  const bool exact = answer.verified == Verified::exact;
  const std::size_t errors = answer.misjudged.size();
  return tag(
      "dl", "facts",
      fact("Judged rightly", grouped(result.chains.size() - errors) + " of " + grouped(result.chains.size()),
           sample_text(result)) +
          fact("Margin", margin_text(answer.margin),
               answer.atoms.size() == 1 ? "the gap in probability between good and bad"
                                        : "twice the room that the nearest chain has") +
          fact("Size", std::to_string(answer.size),
               answer.minimal ? "proven least: no smaller formula within the options will do"
                              : "not proven least") +
          fact("Verified", exact ? "Exactly" : "With bounds",
               exact ? "checked again on the full chains, in fractions"
                     : "checked again on the full chains, with proven errors"));
}

std::string plots(const Result& result, const Answer& answer) {
  std::string html = legend(answer);
  if (answer.atoms.size() == 1) return html + threshold_plot(result, answer, answer.atoms[0]);
  if (answer.atoms.size() == 2) html += plane_plot(result, answer);
  const std::vector<std::string> sentences = conditions(answer);
  for (std::size_t i = 0; i < answer.atoms.size(); ++i)
    html +=
        tag("h3", "",
            escaped("(" + logic::atom_letter(i) + ") " + sentences[i]) + code(atom_text(answer.atoms[i]))) +
        threshold_plot(result, answer, answer.atoms[i]);
  return html;
}

std::string run_table(const ExampleRun& run) {
  std::string rows;
  for (const ShownStep& shown : fold(run)) {
    if (shown.hidden > 0)
      rows += R"(<tr class="fold"><td>&#8942;</td><td colspan="3">)" + fold_text(shown) + "</td></tr>";
    const RunStep& step = run.steps[shown.index];
    std::string labels;
    for (const std::string& label : step.labels) labels += words("span", label, "tag");
    rows += tag("tr", "",
                words("td", grouped(shown.index), "tight") + words("td", step.description) +
                    tag("td", "", labels) + words("td", rounded(step.probability, 3), "tight"));
  }
  return table({"step", "state", "labels", "chance"}, rows);
}

std::string chain_card(const Result& result, std::size_t index, const std::string& html) {
  const bool good = index < result.positives;
  return tag("div", "card",
             words("h4", (good ? "Good chain " : "Bad chain ") + result.chains[index].name(),
                   good ? "good" : "bad") +
                 html);
}

std::string run_card(const Result& result, const ExampleRun& run) {
  const Chain& chain = result.chains[run.chain];
  std::string html = words("p", run_heading(run, "this chain", "the formula"));
  if (is_drawable(chain)) html += drawing(chain, &run, run.chain < result.positives);
  if (!run.steps.empty()) html += run_table(run) + words("p", run_ending(run), "soft");
  return chain_card(result, run.chain, html);
}

std::string example_runs(const Result& result, const Answer& answer) {
  std::string html;
  for (std::size_t i = 0; i < answer.atoms.size(); ++i) {
    std::string cards;
    for (const ExampleRun& run : answer.atoms[i].examples) cards += run_card(result, run);
    if (cards.empty()) continue;
    if (answer.atoms.size() > 1)
      html += tag("h3", "", "Condition (" + logic::atom_letter(i) + ")" + code(answer.atoms[i].ltl));
    html += tag("div", "cards", cards);
  }
  if (html.empty()) return html;
  return words("h2", "Example runs") +
         words("p", "From the good and the bad chain that come nearest the threshold.", "soft") + html;
}

/// The smallest chain of each class, unless the example runs come with a drawing.
std::string small_chains(const Result& result, const Answer* answer) {
  if (answer != nullptr)
    for (const Atom& atom : answer->atoms)
      for (const ExampleRun& run : atom.examples)
        if (is_drawable(result.chains[run.chain])) return "";
  std::string cards;
  const auto middle = result.chains.begin() + static_cast<std::ptrdiff_t>(result.positives);
  for (const bool good : {true, false}) {
    const auto end = good ? middle : result.chains.end();
    const auto smallest =
        std::min_element(good ? result.chains.begin() : middle, end,
                         [](const Chain& a, const Chain& b) { return a.states() < b.states(); });
    if (smallest != end && is_drawable(*smallest))
      cards += chain_card(result, smallest - result.chains.begin(), drawing(*smallest, nullptr, good));
  }
  return cards.empty() ? "" : words("h2", "The smallest chains") + tag("div", "cards", cards);
}

std::string answer_table(const Result& result, const std::vector<const Answer*>& answers) {
  std::string rows;
  for (const Answer* answer : answers) {
    const std::string errors =
        answer->misjudged.empty() ? "" : " Misjudged: " + chain_names(result, answer->misjudged, 5) + ".";
    rows += tag("tr", "",
                words("td", std::to_string(answer->size), "tight") +
                    words("td", margin_text(answer->margin), "tight") +
                    tag("td", "", code(answer->formula) + words("div", answer->english + errors, "soft")));
  }
  return table({"size", "margin", "formula"}, rows);
}

std::string other_answers(const Result& result) {
  std::string html;
  if (result.options.frontier)
    html += words("h2", "Margin against size") +
            words("p", "A larger formula is harder to read, but may set the classes further apart.", "soft") +
            frontier_plot(frontier(result), result.searched_size) + answer_table(result, frontier(result));
  if (const std::vector<const Answer*> others = ties(result); !others.empty())
    html += words("h2", "Equally good answers") +
            words("p",
                  "These are as small and have the same margin. The chains given do not choose between them.",
                  "soft") +
            answer_table(result, others);
  return html;
}

std::string with_answer(const Result& result) {
  const Answer& best = result.answers[0];
  std::string html = headline(best) + tag("p", "formula", code(best.formula));
  if (result.status == Status::stopped) html += words("p", outcome(result), "notice");
  if (!best.misjudged.empty())
    html +=
        words("p", "Misjudged, or too near the threshold: " + chain_names(result, best.misjudged, 50) + ".",
              "notice");
  return html + facts(result, best) + words("h2", "Every chain against the threshold") +
         words("p",
               "A run is one random path through a chain. Each mark shows the share of a chain's runs that "
               "behave as described.",
               "soft") +
         plots(result, best) + example_runs(result, best) + other_answers(result) +
         small_chains(result, &best);
}

std::string without_answer(const Result& result) {
  std::string html = words("h1", outcome(result));
  for (const std::string& note : equal_pair_notes(result)) html += words("p", note, "notice");
  const std::vector<Candidate> shown = candidates(result);
  for (const Candidate& candidate : shown) {
    const Answer& answer = *candidate.answer;
    html += words("h2", candidate.title) + words("p", answer.english) +
            tag("p", "formula", code(answer.formula)) + words("p", candidate.remark, "notice") +
            plots(result, answer);
  }
  std::string tips;
  for (const std::string& tip : advice(result)) tips += words("li", tip);
  if (!tips.empty()) html += words("h2", "What to try") + tag("ul", "", tips);
  if (shown.empty()) return html + small_chains(result, nullptr);
  return html + example_runs(result, *shown[0].answer) + small_chains(result, shown[0].answer);
}

std::string definitions_text(const Definitions& definitions) {
  std::vector<std::string> parts;
  for (const auto& definition : definitions) parts.push_back(definition.first + "=" + definition.second);
  return joined(parts, ", ");
}

std::string chain_table(const Result& result) {
  std::string rows;
  for (std::size_t i = 0; i < result.chains.size(); ++i) {
    const Chain& chain = result.chains[i];
    const std::string source = chain.path() + " " + definitions_text(chain.constants());
    rows +=
        tag("tr", "",
            tag("td", "", escaped(chain.name()) + words("div", source, "soft")) +
                (i < result.positives ? words("td", "good", "tight good") : words("td", "bad", "tight bad")) +
                words("td", grouped(chain.states()), "tight") +
                words("td", grouped(chain.transitions()), "tight"));
  }
  return table({"chain", "class", "states", "transitions"}, rows);
}

std::string provenance(const Result& result) {
  std::string html = words("h2", "Options and inputs") + tag("p", "", code(options_text(result.options)));
  for (const auto& definition : result.definitions)
    html +=
        tag("p", "", "The label " + code(definition.first) + " stands for " + code(definition.second) + ".");
  if (!result.chains.empty()) html += details(sample_text(result), chain_table(result));
  std::string warnings;
  for (const std::string& warning : result.warnings) warnings += words("li", warning);
  if (!warnings.empty()) html += details(counted(result.warnings.size(), "warning"), tag("ul", "", warnings));
  return html +
         details(
             "How to read a formula",
             "<p><code>P&gt;0.9 [ f ]</code> says that more than 90% of a chain's runs satisfy f. In f, "
             "<code>\"a\"</code> means that the state has the label a, <code>!</code> not, "
             "<code>&amp;</code> "
             "and, <code>|</code> or, <code>X</code> in the next state, <code>F</code> now or later, "
             "<code>G</code> now and for ever, and <code>f U g</code> that g comes to hold, and f holds at "
             "every step before.</p>");
}

}  // namespace

std::string to_html(const Result& result) {
  const std::string title = !result.answers.empty()         ? result.answers[0].formula
                            : result.status == Status::none ? "no answer"
                                                            : "stopped";
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>probspec: {}</title>
<style>
{}</style>
</head>
<body>
<main>
<p class="brand">probspec {} &middot; What sets the good chains apart?</p>
{}{}
</main>
<div id="tip" hidden></div>
<script>
{}</script>
</body>
</html>
)",
      escaped(title), kStyle, version(),
      result.answers.empty() ? without_answer(result) : with_answer(result), provenance(result), kScript);
}

}  // namespace probspec
