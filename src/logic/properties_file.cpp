#include "logic/properties_file.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "logic/cursor.hpp"
#include "logic/parser.hpp"
#include "logic/tokens.hpp"
#include "support/rational.hpp"

namespace probspec::logic {

namespace {

using Statement = std::span<const Token>;

/// Constants defined by constants can double in length at each step.
constexpr std::size_t kMaxStatementBytes = 1 << 20;

bool is_infix(const Token& token) {
  return token.is_comparison() || token.is_any({"&", "|", "=>", "<=>", "U", "W", "+", "*", "/", ":", "?"});
}

std::string_view gap_between(const Token& left, const Token& right) {
  return {left.text.data() + left.text.size(), right.text.data()};
}

/// A line break ends a statement unless one of the tokens around it asks for more.
bool ends_between(const Token& left, const Token& right) {
  if (gap_between(left, right).find('\n') == std::string_view::npos) return false;
  const bool unfinished = is_infix(left) || left.is_any({"!", "-", "R", "X", "F", "G"});
  return !unfinished && !is_infix(right) && !right.is("[");
}

class PropertyReader {
 public:
  PropertyReader(std::string text, std::string path, const PropertyOptions& options, support::Job& job)
      : text_(std::move(text)), path_(std::move(path)), options_(options), job_(job) {}

  PropertyList read() {
    blank_hash_comments();
    const std::vector<Token> tokens = tokenize(text_);
    const std::vector<Statement> statements = split(tokens);
    // As in PRISM, a definition may follow its use.
    for (const Statement statement : statements)
      if (is_constant(statement)) define(statement);
    for (const Statement statement : statements) {
      job_.poll();
      if (is_label(statement)) {
        add_label(statement);
      } else if (!is_constant(statement)) {
        add_property(statement);
      }
    }
    if (list_.properties.empty() && list_.skipped.empty())
      throw InputError("the file holds no property", path_);
    return std::move(list_);
  }

 private:
  static bool is_constant(Statement statement) {
    return statement.size() > 1 && statement[0].is_any({"const", "formula"}) &&
           statement[1].kind == TokenKind::name;
  }

  static bool is_label(Statement statement) {
    return statement.size() > 1 && statement[0].is("label") && !is_infix(statement[1]);
  }

  /// Lists of one property a line often carry shell-style comments.
  void blank_hash_comments() {
    bool line_start = true;
    bool comment = false;
    for (char& c : text_) {
      comment = c != '\n' && (comment || (line_start && c == '#'));
      line_start = c == '\n' || (line_start && (c == ' ' || c == '\t'));
      if (comment) c = ' ';
    }
  }

  std::vector<Statement> split(const std::vector<Token>& tokens) {
    std::vector<Statement> statements;
    std::size_t first = 0;
    int open = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      job_.poll();
      const bool terminator = tokens[i].is(";") || tokens[i].kind == TokenKind::end;
      if (terminator || (i > first && open <= 0 && ends_between(tokens[i - 1], tokens[i]))) {
        if (i > first) statements.emplace_back(&tokens[first], i - first);
        first = terminator ? i + 1 : i;
        open = 0;
      }
      open += tokens[i].is_any({"(", "["}) ? 1 : tokens[i].is_any({")", "]"}) ? -1 : 0;
    }
    return statements;
  }

  void define(Statement statement) {
    const bool typed = statement.size() > 2 && statement[1].is_any({"int", "double", "bool"});
    const Statement rest = statement.subspan(typed ? 2 : 1);
    if (rest[0].kind != TokenKind::name || (rest.size() > 1 && (rest.size() < 3 || !rest[1].is("="))))
      fail(rest[0], "expected a definition such as: const double p = 0.9;");
    if (!constants_.emplace(rest[0].text, rest.subspan(std::min<std::size_t>(2, rest.size()))).second)
      fail(rest[0], std::string(rest[0].text) + " is defined twice");
    if (rest.size() == 1) take_given(rest[0], typed ? statement[1].text : "int");
  }

  void take_given(const Token& name, std::string_view type) {
    for (const auto& [given, value] : options_.constants) {
      if (given != name.text) continue;
      const auto number = support::parse_rational(value);
      const bool fits =
          type == "bool" ? value == "true" || value == "false" || value == "True" || value == "False"
                         : number && (type == "double" || value.find_first_of("./eE") == std::string::npos);
      if (!fits) {
        const char* wanted = type == "bool" ? "true or false" : type == "int" ? "a whole number" : "a number";
        fail(name,
             "the value of the constant " + given + " must be " + wanted + ", not '" + value + "'" +
                 (value.find(':') == std::string::npos ? "" : "; only a model's constants take a range"));
      }
      std::string text = type != "bool" ? value : value == "true" || value == "True" ? "true" : "false";
      std::erase(text, '+');
      given_[name.text] = text.find_first_of("-/") == std::string::npos ? text : "(" + text + ")";
      list_.used_constants.push_back(given);
    }
  }

  void add_label(Statement statement) {
    if (statement.size() < 4 || statement[1].kind != TokenKind::quoted || !statement[2].is("="))
      fail(statement[0], "expected a definition such as: label \"done\" = s=7;");
    if (!labels_.insert(statement[1].text).second)
      fail(statement[1], "the label " + std::string(statement[1].text) + " is defined twice");
    list_.labels.emplace_back(statement[1].unquoted(), expand(statement.subspan(3)).text);
  }

  void add_property(Statement statement) {
    Property property{.file = path_, .line = line_of(statement[0])};
    if (statement.size() > 2 && statement[0].kind == TokenKind::quoted && statement[1].is(":")) {
      property.name = statement[0].unquoted();
      statement = statement.subspan(2);
    }
    // The open constants of a property that is passed over need no values.
    Expansion expansion = expand(statement, 0, options_.skip_unsupported);
    Specification parsed;
    try {
      parsed = parse_open_property(expansion.text).specification;
    } catch (const InputError& error) {
      const std::optional<std::string> reason = why_unsupported(statement, error);
      const bool is_unsupported = reason.has_value();
      if (!is_unsupported || !options_.skip_unsupported) {
        fail(source_of(error.column(), expansion, statement),
             is_unsupported ? *reason + "; --skip-unsupported checks the rest of the file" : error.cause());
      }
      property.text = std::move(expansion.text);
      return list_.skipped.push_back({std::move(property), *reason});
    }
    property.text = expand(statement).text;
    if (is_state_formula(parsed, property.text)) {
      job_.warn(path_ + ":" + std::to_string(property.line) + ": " + property.text + " is taken as P=? [ " +
                    property.text +
                    " ], a number that cannot fail, whereas PRISM takes it for a "
                    "verdict on the initial state; for that, write P>=1 [ " +
                    property.text + " ]",
                "state formula");
    }
    list_.properties.push_back(std::move(property));
  }

  /// Tells what PRISM or Storm would check, and we cannot, from a mere slip.
  static std::optional<std::string> why_unsupported(Statement statement, const InputError& error) {
    if (dynamic_cast<const UnsupportedProperty*>(&error) != nullptr) return error.cause();
    int open = 0;
    bool has_query = false;
    bool computes = false;
    for (std::size_t i = 0; i + 1 < statement.size(); ++i) {
      const Token& token = statement[i];
      if (token.is_any({"multi", "quantile", "multilex"}) && statement[i + 1].is("("))
        return "the operator " + std::string(token.text) + " is not supported";
      open += token.is("[") ? 1 : token.is("]") ? -1 : 0;
      has_query = has_query || (token.is("=") && statement[i + 1].is("?"));
      computes = computes || (open == 0 && token.is_any({"+", "-", "*", "/"}));
    }
    if (has_query && computes) return "arithmetic on the values of P=? is not supported";
    return std::nullopt;
  }

  static bool is_state_formula(const Specification& parsed, std::string_view text) {
    const std::vector<Token> tokens = tokenize(text);
    return std::none_of(tokens.begin(), tokens.end(), [](const Token& token) { return token.is("["); }) &&
           depth(parsed.comparison.formula) == 0;
  }

  /// A statement on one line, with the values of constants in place of their names.
  struct Expansion {
    std::string text;
    std::vector<std::size_t> starts;  ///< The offset in `text` of each token of the statement.
  };

  Expansion expand(Statement statement, int depth = 0, bool keeps_open = false) {
    Expansion expansion;
    for (std::size_t i = 0; i < statement.size(); ++i) {
      job_.poll();
      if (i > 0 && !gap_between(statement[i - 1], statement[i]).empty()) expansion.text += ' ';
      expansion.starts.push_back(expansion.text.size());
      expansion.text += value_of(statement[i], depth, keeps_open);
      if (expansion.text.size() > kMaxStatementBytes) fail(statement[0], "this is longer than 1 MB");
    }
    return expansion;
  }

  std::string value_of(const Token& token, int depth, bool keeps_open) {
    const auto constant = constants_.find(token.text);
    if (constant == constants_.end()) return std::string(token.text);
    const std::string name(token.text);
    if (const auto given = given_.find(token.text); given != given_.end()) return given->second;
    if (constant->second.empty() && keeps_open) return name;
    if (constant->second.empty())
      fail(token, "the constant " + name + " has no value; give it one with --const " + name + "=...");
    if (depth == 100) fail(token, name + " is defined in terms of itself, or through over 100 others");
    const std::string value = expand(constant->second, depth + 1, keeps_open).text;
    return constant->second.size() == 1 ? value : "(" + value + ")";
  }

  /// The token of the file that stands at a column of its expansion.
  static const Token& source_of(std::size_t column, const Expansion& expansion, Statement statement) {
    std::size_t offset = expansion.text.size();
    for (const Token& token : tokenize(expansion.text))
      if (token.column == column) offset = token.text.data() - expansion.text.data();
    const auto after = std::upper_bound(expansion.starts.begin(), expansion.starts.end(), offset);
    return statement[after - expansion.starts.begin() - 1];
  }

  /// Counts on from the last token asked about, so that a long file takes linear time.
  std::size_t line_of(const Token& token) {
    const std::size_t offset = token.text.data() - text_.data();
    if (offset < counted_) counted_ = 0, line_ = 1;
    line_ += std::count(text_.c_str() + counted_, token.text.data(), '\n');
    counted_ = offset;
    return line_;
  }

  [[noreturn]] void fail(const Token& token, std::string cause) {
    const std::string_view before(text_.data(), token.text.data());
    const std::size_t column = tokenize(before.substr(before.rfind('\n') + 1)).back().column;
    throw InputError(std::move(cause), path_, line_of(token), column);
  }

  std::string text_;
  std::string path_;
  const PropertyOptions& options_;
  support::Job& job_;
  std::map<std::string_view, std::string> given_;    ///< The values of the open constants.
  std::map<std::string_view, Statement> constants_;  ///< Empty where the file gives no value.
  std::set<std::string_view> labels_;
  PropertyList list_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

PropertyList parse_properties(std::string text, std::string path, support::Job& job,
                              const PropertyOptions& options) {
  return PropertyReader(std::move(text), std::move(path), options, job).read();
}

}  // namespace probspec::logic
