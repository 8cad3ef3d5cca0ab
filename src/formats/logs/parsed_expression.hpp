// The syntax of expressions on logs: PRISM's, with 'text' for text and backticks around odd names.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "language/prism/syntax.hpp"
#include "support/job.hpp"

namespace probspec::formats {

class ParsedExpression {
 public:
  using Node = language::syntax::Node;
  struct Quoted {
    bool is_text = false;
    std::string content;
  };

  /// Throws InputError, without a file.
  ParsedExpression(std::string_view expression, const support::Job& job);

  /// Each operator comes after its operands. A text is a node of the kind `name`.
  std::span<const Node> nodes() const;
  /// Of a name, a text or a label.
  Quoted name(const Node& node) const;
  /// Of a number or a truth value.
  double number(const Node& node) const;
  /// Whether it is written in digits alone, and too long for a double to tell from the next.
  bool is_long_integer(const Node& node) const;

 private:
  std::string without_quotes(std::string_view rest);
  std::string_view text_of_number(const Node& node) const;

  std::string prefix_ = "quoted_";
  std::map<std::string, Quoted> quoted_;
  std::optional<std::pair<language::syntax::File, language::syntax::Expression>> parsed_;
};

}  // namespace probspec::formats
