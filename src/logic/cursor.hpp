// What the parsers of formulas and of specifications share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "logic/formula.hpp"
#include "logic/tokens.hpp"

namespace probspec::logic {

// These bound every recursion over formulas and specifications.
constexpr int kMaxNesting = 200;            ///< Of parentheses and prefix operators.
constexpr std::size_t kMaxHeight = 1000;    ///< Of the tree: `a | b | c` counts a level for each operator.
constexpr std::size_t kMaxSymbols = 50000;  ///< In the tree, once `W` and `<=>` are written out.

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

  explicit Cursor(std::string_view text) : tokens_(tokenize(text)) {}

  /// Past the last token, this is the end token.
  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view word);
  void expect(std::string_view word);
  void expect_end() const;

  /// Whether a P, R, S, E, A or filter operator begins there, rather than a name that is spelt like one.
  bool at_operator(std::size_t ahead = 0) const;

  [[noreturn]] static void fail(const Token& token, std::string cause);
  /// Refuses the token in hand, with a remedy if it is a common slip.
  [[noreturn]] void unexpected(std::string_view wanted) const;

 private:
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

/// Reads as long a formula as stands at the cursor.
Formula read_formula(Cursor& cursor, bool with_holes);

}  // namespace probspec::logic
