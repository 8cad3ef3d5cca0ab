#include "api/condition_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>

#include "formats/logs/expression.hpp"
#include "language/prism/syntax.hpp"
#include "logic/tokens.hpp"

namespace probspec::api {

namespace {

void parse_expression(const std::string& expression, const support::Job& job) {
  const auto needs_log = [](const logic::Token& token) {
    return token.kind == logic::TokenKind::text || token.kind == logic::TokenKind::backticked;
  };
  if (std::ranges::any_of(logic::tokenize(expression), needs_log)) {
    formats::names_in_expression(expression, job);
  } else {
    language::syntax::parse_condition(expression, "", job);
  }
}

}  // namespace

void check_condition_syntax(const logic::Formula& formula, const Definitions& defined) {
  // The callers have no Context, and so no limits. A Job starts a thread, which most formulas can do without.
  std::optional<support::Job> job;
  for (const logic::Formula* used : logic::propositions(formula)) {
    const auto definition = std::ranges::find(defined, used->name, &Definitions::value_type::first);
    const bool is_condition = used->op == logic::Op::condition;
    if (!is_condition && definition == defined.end()) continue;
    const std::string& expression = is_condition ? used->name : definition->second;
    if (!job)
      job.emplace(ContextOptions{.threads = 1, .memory_limit = std::numeric_limits<std::size_t>::max()});
    try {
      parse_expression(expression, *job);
    } catch (const InputError& error) {
      throw InputError(fmt::format("in {}: {}", expression, error.cause()), "", 0, used->column);
    }
  }
}

}  // namespace probspec::api
