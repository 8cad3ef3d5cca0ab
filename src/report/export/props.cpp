// The answers as a properties file.
//
// Storm reads no `label` definitions in such a file, so a label that the models lack is written out where it
// is used, and its definition is given as a comment.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "logic/tokens.hpp"
#include "model/chain.hpp"
#include "probspec/report.hpp"
#include "report/export/storm.hpp"
#include "report/inputs.hpp"
#include "report/parsed.hpp"
#include "report/strings.hpp"
#include "report/summary/outcome.hpp"
#include "report/summary/trust.hpp"

namespace probspec {

namespace {

using logic::Token;
using logic::TokenKind;

bool is_identifier(std::string_view name) {
  constexpr std::string_view kAllowed = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
  return !name.empty() && kAllowed.find(name[0]) >= 10 &&
         name.find_first_not_of(kAllowed) == std::string_view::npos;
}

bool starts_evenly(const model::Chain& chain) {
  return std::all_of(chain.initial.begin(), chain.initial.end(), [&](const model::Branch& start) {
    return chain.table.value[start.probability] == chain.table.value[chain.initial[0].probability];
  });
}

class PropsWriter {
 public:
  explicit PropsWriter(const Result& result)
      : result_(result),
        chains_(result.baseline ? report::side(result, true).chains : result.chains),
        definitions_(result.definitions.begin(), result.definitions.end()) {
    for (const Chain& chain : chains_) {
      if (chain.is_log()) continue;
      several_starts_ = several_starts_ || chain.data().initial.size() > 1;
      uneven_starts_ = uneven_starts_ || !starts_evenly(chain.data());
      for (const model::Label& label : chain.data().labels) {
        if (!label.definition.empty()) definitions_.emplace(label.name, label.definition);
      }
    }
  }

  std::string write() {
    std::string body;
    for (std::size_t i = 0; i < result_.answers.size(); ++i)
      body += "\n" + property(result_.answers[i], i + 1);
    return comment(fmt::format("Written by probspec {}. {}", version(), report::outcome(result_))) + trust() +
           notes() + body;
  }

 private:
  static std::string comment(const std::string& text) { return "// " + printable(text) + "\n"; }

  /// What a reader of the file alone must know about its answers.
  std::string trust() const {
    std::vector<std::string> sentences = report::caveats(result_);
    if (report::could_be_luck(result_))
      sentences.push_back(
          fmt::format("This could be luck: its chance is {}.", report::rounded(result_.chance->value, 2)));
    if (result_.baseline) sentences.push_back(report::baseline_note(*result_.baseline));
    if (report::any_log(result_.chains) && !result_.answers.empty())
      sentences.push_back(report::confidence_note(result_));
    std::string text;
    for (const std::string& sentence : sentences) text += comment(sentence);
    return text;
  }

  std::string property(const Answer& answer, std::size_t number) {
    const auto atom = [&](const logic::Comparison& learned) {
      const logic::Comparison comparison = report::with_storm_bounds(learned);
      const std::string ltl = written_out(logic::to_string(comparison.formula));
      const std::string relation = logic::to_string(comparison.relation);
      if (!several_starts_) return fmt::format("P{}{} [ {} ]", relation, comparison.threshold, ltl);
      return fmt::format("filter(avg, P=? [ {} ], \"init\") {} {}", ltl, relation, comparison.threshold);
    };
    const std::string text = logic::to_string(*report::parsed(answer), atom);
    return comment(answer.english) +
           comment(fmt::format("Size {}, {}; margin {}.", answer.size, report::least_text(result_, answer),
                               report::margin_text(answer.margin))) +
           (text == answer.formula ? "" : comment("Learned as " + answer.formula)) +
           fmt::format("\"answer_{}\": {};\n", number, text);
  }

  /// The text on one line, with each defined label replaced by its expression.
  std::string written_out(const std::string& text) {
    std::string out;
    const char* previous_end = text.data();
    for (const Token& token : logic::tokenize(text)) {
      if (token.kind == TokenKind::end) break;
      if (!out.empty() && token.text.data() != previous_end) out += ' ';
      out += token.kind == TokenKind::quoted ? label(std::string(token.unquoted())) : std::string(token.text);
      previous_end = token.text.data() + token.text.size();
    }
    return out;
  }

  std::string label(const std::string& name) {
    used_.insert(name);
    // Out of the table while it is written, so that no definition can lead back to itself.
    auto entry = definitions_.extract(name);
    if (entry.empty()) return '"' + name + '"';
    const std::string expression = "(" + report::with_storm_operators(written_out(entry.mapped())) + ")";
    definitions_.insert(std::move(entry));
    return expression;
  }

  std::string notes() const {
    std::string text;
    for (const std::string& name : used_) {
      if (const auto entry = definitions_.find(name); entry != definitions_.end()) {
        text += comment(fmt::format("Written out below: label \"{}\" = {};", name, entry->second));
      } else if (!is_identifier(name)) {
        text += comment(fmt::format(
            "PRISM and Storm need \"{}\" renamed to an identifier, here and in the models.", name));
      }
    }
    if (!used_.empty() && report::all_logs(chains_))
      text += comment("If a label came from an expression, give that again for a check.");
    if (result_.answers.empty() || !several_starts_) return text;
    text += comment(
        "Each probability is the mean over the initial states. Storm takes the filter alone, and gives");
    text += comment("the number to compare with the threshold.");
    if (uneven_starts_)
      text += comment(
          "Some chains weigh their initial states unevenly: probspec follows that, PRISM and Storm do not.");
    return text;
  }

  const Result& result_;
  report::Chains chains_;  // Those that the file is meant for, so without a baseline.
  std::map<std::string, std::string> definitions_;
  std::set<std::string> used_;
  bool several_starts_ = false;
  bool uneven_starts_ = false;
};

}  // namespace

std::string to_props(const Result& result) {
  return PropsWriter(result).write();
}

}  // namespace probspec
