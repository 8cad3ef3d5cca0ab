#include "report/summary/options.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "probspec/options.hpp"
#include "report/strings.hpp"
#include "support/python_string.hpp"

namespace probspec::report {

namespace {

std::string operators_text(const Operators& operators) {
  std::vector<std::string> names;
  for (const auto& entry : {std::pair(operators.next, "X"),
                            {operators.eventually, "F"},
                            {operators.always, "G"},
                            {operators.until, "U"},
                            {operators.conjunction, "and"},
                            {operators.disjunction, "or"}})
    if (entry.first) names.emplace_back(entry.second);
  return joined(names, ",");
}

std::string shell_word(const std::string& text) {
  if (!text.empty() && text.find_first_of(" !\"#$&'()*;<>?[\\]`{|}~") == std::string::npos) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

class OptionWords {
 public:
  OptionWords(Option::Use command, bool keywords) : command_(command), keywords_(keywords) {}

  void flag(const char* name) { add(name, "", "True"); }
  void number(const char* name, double value) { add(name, shortest(value), shortest(value)); }
  void text(const char* name, const std::string& value) {
    add(name, shell_word(value), support::python_string(value));
  }
  void names(const char* name, const std::vector<std::string>& values) {
    std::vector<std::string> items;
    std::vector<std::string> literals;
    for (const std::string& value : values) {
      items.push_back(value.find(',') == std::string::npos ? value : '"' + value + '"');
      literals.push_back(support::python_string(value));
    }
    add(name, shell_word(joined(items, ",")), "[" + joined(literals, ", ") + "]");
  }

  std::string line() const { return joined(words_, keywords_ ? ", " : " "); }

 private:
  void add(std::string name, const std::string& for_shell, const std::string& for_python) {
    if ((find_option(name)->commands & command_) == 0) return;
    if (!keywords_) return words_.push_back("--" + name + (for_shell.empty() ? "" : " " + for_shell));
    std::ranges::replace(name, '-', '_');
    words_.push_back(name + "=" + for_python);
  }

  Option::Use command_;
  bool keywords_;
  std::vector<std::string> words_;
};

}  // namespace

std::string options_text(const LearnOptions& options, Option::Use command, bool keywords) {
  const LearnOptions defaults;
  OptionWords words(command, keywords);
  words.number("max-size", options.max_size);
  words.number("max-depth", options.max_depth);
  words.number("delta", options.delta);
  if (!options.props.empty()) words.names("props", options.props);
  if (options.operators != defaults.operators || command == Option::describe)
    words.text("operators", operators_text(options.operators));
  if (!options.sketch.empty()) words.text("sketch", options.sketch);
  if (options.greater_only) words.flag("greater-only");
  if (options.min_prob > 0) words.number("min-prob", options.min_prob);
  if (options.combine != defaults.combine)
    words.text("combine", options.combine == Combine::none ? "none" : "cover");
  if (options.combine == Combine::cover) words.number("cover-limit", options.cover_limit);
  if (options.max_errors > 0) words.number("max-errors", options.max_errors);
  if (options.frontier) words.flag("frontier");
  if (options.exact) words.flag("exact");
  if (options.confidence != defaults.confidence) words.number("confidence", options.confidence);
  if (options.shuffles) words.number("shuffles", *options.shuffles);
  if (options.alternatives > 0) words.number("alternatives", options.alternatives);
  if (options.deadlines > 0) words.number("deadlines", options.deadlines);
  if (options.levels != defaults.levels) words.number("levels", options.levels);
  return words.line();
}

std::string respelled(const std::string& message, const Result& result, bool keywords) {
  if (!keywords || message.find("--") == std::string::npos) return message;
  std::vector<std::string> names;
  for (const Chain& chain : result.chains) names.push_back(chain.name());
  return as_keywords(message, names);
}

}  // namespace probspec::report
