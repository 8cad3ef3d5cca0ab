// Texts and names in backticks are swapped for identifiers, so that the PRISM parser can do the rest.
#include "formats/logs/parsed_expression.hpp"

#include <fmt/core.h>

#include "formats/logs/cell.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

// For the slips of those who know SQL or Python better than PRISM.
std::string syntax_hint(const std::string& expression) {
  const std::string lower = " " + io::lower_case(expression);
  for (const char* foreign : {"==", "<>", "&&", "||", " and ", " or ", " not ", " in "}) {
    if (lower.find(foreign) != std::string::npos) return "; the operators are = != < <= > >= & | and !";
  }
  return "; a column's name with spaces or signs goes in backticks, and text in single quotes";
}

}  // namespace

ParsedExpression::ParsedExpression(std::string_view expression, const support::Job& job) {
  while (expression.find(prefix_) != std::string_view::npos) prefix_ += '_';
  const std::string plain = without_quotes(expression);
  try {
    parsed_.emplace(language::syntax::parse_condition(plain, "", job));
  } catch (const InputError& error) {
    std::string cause = error.cause();
    for (const auto& [identifier, quoted] : quoted_) {
      if (const std::size_t at = cause.find(identifier); at != std::string::npos)
        cause.replace(at, identifier.size(), quoted.content);
    }
    throw InputError(cause + syntax_hint(plain));
  }
}

std::span<const ParsedExpression::Node> ParsedExpression::nodes() const {
  return std::span(parsed_->first.nodes)
      .subspan(parsed_->second.begin, parsed_->second.end - parsed_->second.begin);
}

ParsedExpression::Quoted ParsedExpression::name(const Node& node) const {
  const std::string spelled(parsed_->first.names[node.data]);
  const auto known = quoted_.find(spelled);
  return known == quoted_.end() ? Quoted{false, spelled} : known->second;
}

double ParsedExpression::number(const Node& node) const {
  if (node.kind != Node::Kind::number) return node.data;
  const std::string_view text = text_of_number(node);
  const ParsedCell cell = parse_cell(text, kDecimalPoint);
  if (cell.notations == 0) throw InputError(fmt::format("the number {} is out of range", io::shown(text)));
  return cell.value.number;
}

bool ParsedExpression::is_long_integer(const Node& node) const {
  return node.kind == Node::Kind::number && number(node) >= 0x1p53 &&
         text_of_number(node).find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view ParsedExpression::text_of_number(const Node& node) const {
  return std::string_view(parsed_->first.origin.text()).substr(node.offset, node.data);
}

std::string ParsedExpression::without_quotes(std::string_view rest) {
  std::string plain;
  for (std::size_t open = 0; (open = rest.find_first_of("'`\"")) != std::string_view::npos;) {
    const char quote = rest[open];
    plain += rest.substr(0, open);
    rest.remove_prefix(open);
    std::string content;
    for (bool is_doubled = true; is_doubled;) {
      const std::size_t close = rest.find(quote, 1);
      if (close == std::string_view::npos) throw InputError(fmt::format("a closing {} is missing", quote));
      content += rest.substr(1, close - 1);
      rest.remove_prefix(close + 1);
      is_doubled = quote != '"' && rest.starts_with(quote);
      if (is_doubled) content += quote;
    }
    if (quote == '"') {
      plain += '"' + content + '"';
      continue;
    }
    const std::string identifier = fmt::format("{}{}_", prefix_, quoted_.size());
    quoted_[identifier] = {quote == '\'', std::move(content)};
    plain += ' ' + identifier + ' ';
  }
  return plain.append(rest);
}

}  // namespace probspec::formats
