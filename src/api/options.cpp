// Reading and checking the options of a search. Their ranges stand in the table of options.
#include "probspec/options.hpp"

#include <fmt/core.h>

#include <map>

#include "api/condition_syntax.hpp"
#include "learn/enumerate/sketch.hpp"
#include "probspec/learn.hpp"

namespace probspec {

namespace {

void require_option(bool holds, const std::string& cause) {
  if (!holds) throw InputError(cause);
}

}  // namespace

Operators parse_operators(std::string_view text) {
  Operators allowed{false, false, false, false, false, false};
  const std::map<std::string, bool*> by_name{{"x", &allowed.next},          {"f", &allowed.eventually},
                                             {"g", &allowed.always},        {"u", &allowed.until},
                                             {"and", &allowed.conjunction}, {"&", &allowed.conjunction},
                                             {"or", &allowed.disjunction},  {"|", &allowed.disjunction}};
  for (std::size_t begin = 0; (begin = text.find_first_not_of(", ", begin)) != std::string_view::npos;) {
    const std::string_view typed = text.substr(begin, text.find_first_of(", ", begin) - begin);
    begin += typed.size();
    std::string name;
    for (const char letter : typed)
      name += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    require_option(by_name.contains(name),
                   fmt::format("unknown operator '{}'; choose from X, F, G, U, and, or", typed));
    *by_name.at(name) = true;
  }
  require_option(text.find_first_not_of(", ") != std::string_view::npos,
                 "no operator is given; choose from X, F, G, U, and, or");
  return allowed;
}

Combine parse_combine(std::string_view text) {
  if (text == "exact") return Combine::exact;
  if (text == "cover") return Combine::cover;
  require_option(text == "none",
                 fmt::format("unknown way to combine, '{}'; choose from exact, cover, none", text));
  return Combine::none;
}

void validate(const LearnOptions& options) {
  check_range("max-size", options.max_size);
  check_range("max-depth", options.max_depth);
  check_range("delta", options.delta);
  check_range("min-prob", options.min_prob);
  check_range("cover-limit", options.cover_limit);
  check_range("max-errors", options.max_errors);
  check_range("confidence", options.confidence);
  check_range("alternatives", options.alternatives);
  check_range("deadlines", options.deadlines);
  check_range("levels", options.levels);
  check_range("shuffles", options.shuffles.value_or(0));
  if (options.combine == Combine::cover) {
    require_option(options.sketch.empty(),
                   "--combine cover joins two atoms, but --sketch describes one; leave out either");
    require_option(!options.frontier,
                   "--combine cover joins two atoms, but --frontier lists single ones; leave out either");
    require_option(
        options.max_errors == 0,
        "--combine cover takes only combinations that judge every chain correctly; use --combine exact "
        "with --max-errors");
  }
  require_option(!options.ask || !options.unlabelled.empty(),
                 "--ask is about chains of unknown class; give some with --unlabelled");
  if (options.sketch.empty()) return;
  require_option(
      options.deadlines == 0,
      "--deadlines looks for a step bound, but --sketch fixes the form; write the bound into the sketch, "
      "as in F<=20 ?");
  api::check_condition_syntax(learning::read_sketch(options));
}

}  // namespace probspec
