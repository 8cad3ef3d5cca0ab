// What the parsers of formulas and of specifications share.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "logic/formula.hpp"
#include "logic/parser.hpp"
#include "logic/tokens.hpp"
#include "probspec/error.hpp"

namespace probspec::logic {

// These bound every recursion over formulas and specifications.
constexpr int kMaxNesting = 200;            ///< Of parentheses and prefix operators.
constexpr std::size_t kMaxHeight = 1000;    ///< Of the tree: `a | b | c` counts a level for each operator.
constexpr std::size_t kMaxSymbols = 50000;  ///< In the tree, once `W` and `<=>` are written out.

/// A property that PRISM or Storm could check and we cannot, as opposed to a slip in the text.
class UnsupportedProperty : public InputError {
 public:
  using InputError::InputError;
};

/// A position among the tokens of one property.
class Cursor {
 public:
  /// Counts one level of nesting while it lives.
  class Level {
   public:
    explicit Level(Cursor& cursor);
    ~Level() { --cursor_.nesting_; }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;

   private:
    Cursor& cursor_;
  };

  Cursor(std::string_view text, ConstantLookup constants)
      : tokens_(tokenize(text)), constants_(std::move(constants)) {}
  /// Leaves every constant open, and lists its name in `open`.
  Cursor(std::string_view text, std::vector<std::string>& open) : tokens_(tokenize(text)), open_(&open) {}

  /// Past the last token, this is the end token.
  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  /// The token last taken.
  const Token& previous() const { return tokens_[position_ - 1]; }
  bool accept(std::string_view word);
  void expect(std::string_view word);
  void expect_end() const;

  /// Whether a P, R, S, E, A or filter operator begins there, rather than a name that is spelt like one.
  bool at_operator(std::size_t ahead = 0) const;

  /// The value of a constant, or nothing if it is left open. `place` is what it stands in, for the error.
  std::optional<std::string> constant(const Token& name, const std::string& place);

  [[noreturn]] static void fail(const Token& token, std::string cause);
  [[noreturn]] static void unsupported(const Token& token, std::string cause);
  /// Refuses the token in hand, with a remedy if it is a common slip.
  [[noreturn]] void unexpected(std::string_view wanted) const;

 private:
  std::vector<Token> tokens_;
  ConstantLookup constants_;
  std::vector<std::string>* open_ = nullptr;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

/// Reads as long a formula as stands at the cursor.
Formula read_formula(Cursor& cursor, bool with_holes);

}  // namespace probspec::logic
