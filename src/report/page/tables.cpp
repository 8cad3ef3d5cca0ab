// The sections of the report page that list chains and logs.
#include <string>
#include <vector>

#include "model/log.hpp"
#include "report/inputs.hpp"
#include "report/page/sections.hpp"
#include "report/strings.hpp"
#include "report/summary/options.hpp"
#include "report/summary/outcome.hpp"
#include "report/summary/trust.hpp"

namespace probspec::report {

namespace {

std::string class_cell(const char* name, bool good) {
  return words("td", name, good ? "tight good" : "tight bad");
}

std::string source_cell(const Chain& chain) {
  std::vector<std::string> parts;
  if (!chain.path().empty()) parts.push_back(chain.path());
  for (const auto& [name, value] : chain.constants()) parts.push_back(name + "=" + value);
  if (chain.estimated_from() > 0)
    parts.push_back("estimated from " + counted(chain.estimated_from(), "episode"));
  return tag("td", "", escaped(source_text(chain)) + words("div", joined(parts, ", "), "soft"));
}

std::string input_table(const Result& result, bool logs) {
  std::string rows;
  for (std::size_t i = 0; i < result.chains.size(); ++i) {
    const Chain& chain = result.chains[i];
    if (chain.is_log() != logs) continue;
    const bool good = i < result.positives;
    rows += tag("tr", "",
                source_cell(chain) + class_cell(side(result, good).name, good) +
                    words("td", grouped(logs ? episodes(chain) : chain.states()), "tight") +
                    words("td", grouped(logs ? chain.log_data().steps() : chain.transitions()), "tight"));
  }
  if (rows.empty()) return rows;
  return logs ? table({"log", "class", "episodes", "steps"}, rows)
              : table({"chain", "class", "states", "transitions"}, rows);
}

std::string reading_guide(const Result& result) {
  const bool logs = all_logs(result.chains);
  return "<p><code>P&gt;0.9 [ f ]</code> says that more than 90% of a " + kind(result.chains) + "'s " +
         paths(result.chains) + " satisfy f. In f, <code>\"a\"</code> means that the " +
         (logs ? "step" : "state") +
         " has the label a, <code>!</code> not, <code>&amp;</code> and, <code>|</code> or, <code>X</code> "
         "one step later, <code>F</code> now or later, <code>G</code> now and for ever, and "
         "<code>f U g</code> that g comes to hold, and f holds at every step before. "
         "<code>F&lt;=5</code> looks five steps ahead and no further." +
         (any_log(result.chains) ? " An episode's last step repeats for ever." : "") + "</p>";
}

}  // namespace

std::string predictions(const Page& page) {
  constexpr std::size_t kMostUnfolded = 12;
  const Result& result = page.result;
  if (result.unlabelled.empty()) return "";
  std::string rows;
  for (const auto& [chain, positive] : result.unlabelled)
    if (positive)
      rows += tag("tr", "", source_cell(chain) + class_cell(*positive ? "good" : "bad", *positive));
  const std::string all = rows.empty() ? "" : table({"name", "taken for"}, rows);
  std::string rivals;
  for (const Rival& rival : result.rivals)
    rivals += tag("tr", "",
                  tag("td", "", code(rival.formula)) + words("td", rounded(rival.probability), "tight") +
                      class_cell(rival.accepts ? "good" : "bad", rival.accepts));
  return words("h2", "Unlabelled") + words("p", predictions_text(result)) +
         (result.unlabelled.size() > kMostUnfolded && !all.empty() ? details("The class of each", all)
                                                                   : all) +
         words("p", next_question_text(result), result.ask_next ? "notice" : "") +
         (result.ask_next && !rivals.empty() ? table({"formula", "its probability", "takes it for"}, rivals)
                                             : "");
}

std::string provenance(const Page& page) {
  const Result& result = page.result;
  constexpr std::size_t kLongestUnfolded = 200;
  const std::string typed =
      options_text(result.options, result.baseline ? Option::describe : Option::learn, page.keywords);
  const std::string options = tag("p", "", code(typed));
  std::string html = words("h2", "Options and inputs") +
                     (typed.size() > kLongestUnfolded ? details("The options", options) : options);
  for (const std::string& note : column_notes(result.chains)) html += words("p", note);
  for (const auto& [name, expression] : result.definitions)
    if (name != expression)
      html += tag("p", "", "The label " + code(name) + " stands for " + code(expression) + ".");
  if (!result.chains.empty())
    html += details(sample_text(result), input_table(result, true) + input_table(result, false));
  std::string warnings;
  for (const std::string& warning : result.warnings) warnings += tag("li", "", page.tip(warning));
  if (!warnings.empty()) html += details(counted(result.warnings.size(), "warning"), tag("ul", "", warnings));
  return html + details("How to read a formula", reading_guide(result));
}

}  // namespace probspec::report
