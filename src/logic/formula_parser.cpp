// LTL formulas by recursive descent, with PRISM's precedence.
#include <algorithm>
#include <string>
#include <utility>

#include "logic/cursor.hpp"
#include "logic/parser.hpp"
#include "logic/step_bound.hpp"

namespace probspec::logic {

namespace {

/// A formula with the measures that the limits are about.
struct Tree {
  Formula formula;
  std::size_t height = 1;
  std::size_t symbols = 1;
};

Tree checked(Tree tree, const Token& at) {
  if (tree.height > kMaxHeight)
    Cursor::fail(at, "the formula has more than " + std::to_string(kMaxHeight) + " levels of operators");
  if (tree.symbols > kMaxSymbols)
    Cursor::fail(at, "the formula has more than " + std::to_string(kMaxSymbols) +
                         " symbols once W and <=> are written out");
  tree.formula.column = at.column;
  return tree;
}

Tree apply(Op op, Tree operand, const Token& at) {
  return checked({unary(op, std::move(operand.formula)), operand.height + 1, operand.symbols + 1}, at);
}

Tree join(Op op, Tree left, Tree right, const Token& at) {
  return checked({binary(op, std::move(left.formula), std::move(right.formula)),
                  std::max(left.height, right.height) + 1, left.symbols + right.symbols + 1},
                 at);
}

Tree negate(Tree tree, const Token& at) {
  if (tree.formula.op != Op::negation) return apply(Op::negation, std::move(tree), at);
  return {std::move(tree.formula.operands[0]), tree.height - 1, tree.symbols - 1};
}

Tree with_bound(Tree tree, const WrittenBound& bound) {
  tree.formula.bound = bound.steps;
  tree.formula.name = bound.open_text;
  return tree;
}

Tree leaf(Op op, std::string_view name, const Token& at) {
  return {{op, std::string(name), {}, at.column, op == Op::label && at.kind != TokenKind::quoted}};
}

bool is_until(const Token& token) {
  return token.is_any({"U", "W", "R"});
}

bool fits_expression(const Token& token) {
  if (token.kind != TokenKind::symbol) return token.kind != TokenKind::end;
  return token.is_comparison() ||
         token.is_any({"(", ")", "+", "-", "*", "/", "%", "^", ",", "!", "&", "|", "=>", "<=>", "?", ":"});
}

class FormulaParser {
 public:
  FormulaParser(Cursor& cursor, bool with_holes) : in_(cursor), with_holes_(with_holes) {}

  Tree until() {
    Tree left = implication();
    if (!is_until(in_.peek())) return left;
    const Token& op = in_.take();
    const WrittenBound bound = read_step_bound(in_);
    Tree right = implication();
    if (is_until(in_.peek()))
      Cursor::fail(in_.peek(), "a chain of U, W or R needs parentheses, as in a U (b U c)");
    const auto until_of = [&](Tree guard, Tree goal) {
      return with_bound(join(Op::until, std::move(guard), std::move(goal), op), bound);
    };
    if (op.is("U")) return until_of(std::move(left), std::move(right));
    if (op.is("R")) return negate(until_of(negate(std::move(left), op), negate(std::move(right), op)), op);
    if (bound.steps) {  // PRISM's definition: `a W b` is `!((a & !b) U (!a & !b))`, with the bound on that U.
      Tree waiting = join(Op::conjunction, left, negate(right, op), op);
      Tree broken = join(Op::conjunction, negate(std::move(left), op), negate(std::move(right), op), op);
      return negate(until_of(std::move(waiting), std::move(broken)), op);
    }
    Tree for_ever = apply(Op::always, left, op);
    return join(Op::disjunction, join(Op::until, std::move(left), std::move(right), op), std::move(for_ever),
                op);
  }

 private:
  Tree implication() {
    Tree left = equivalence();
    if (!in_.peek().is("=>")) return left;
    const Cursor::Level level(in_);
    const Token& op = in_.take();
    return join(Op::disjunction, negate(std::move(left), op), implication(), op);
  }

  Tree equivalence() {
    Tree left = disjunction();
    while (in_.peek().is("<=>")) {
      const Token& op = in_.take();
      Tree right = disjunction();
      Tree both = join(Op::conjunction, left, right, op);
      Tree neither = join(Op::conjunction, negate(std::move(left), op), negate(std::move(right), op), op);
      left = join(Op::disjunction, std::move(both), std::move(neither), op);
    }
    return left;
  }

  Tree disjunction() {
    Tree left = conjunction();
    while (in_.peek().is("|")) {
      const Token& op = in_.take();
      left = join(Op::disjunction, std::move(left), conjunction(), op);
    }
    return left;
  }

  Tree conjunction() {
    Tree left = operand();
    while (in_.peek().is("&")) {
      const Token& op = in_.take();
      left = join(Op::conjunction, std::move(left), operand(), op);
    }
    return left;
  }

  Tree operand() {
    const Token& token = in_.peek();
    if (in_.at_operator())
      Cursor::unsupported(
          token, "a nested " + std::string(token.text) +
                     " operator is not supported: P [ ... ] may only be joined with other P [ ... ]");
    if (at_temporal_prefix()) return temporal();
    if (token.is("!")) {
      const Cursor::Level level(in_);
      in_.take();
      return negate(operand(), token);
    }
    if (const std::size_t length = condition_length()) return condition(length);
    if (!token.is("(")) return proposition();
    const Cursor::Level level(in_);
    in_.take();
    Tree inner = until();
    in_.expect(")");
    return inner;
  }

  /// X, F and G bind more loosely than the connectives: they take all that follows, up to a U.
  Tree temporal() {
    const Cursor::Level level(in_);
    const Token& word = in_.take();
    if (word.text.back() == 'X' && (in_.peek().is_comparison() || in_.peek().is_any({"[", "^", "{"})))
      Cursor::fail(in_.peek(), "X takes no step bound; for k steps ahead write F=k");
    const WrittenBound bound = read_step_bound(in_);
    Tree tree = implication();
    for (auto letter = word.text.rbegin(); letter != word.text.rend(); ++letter) {
      const Op op = *letter == 'X' ? Op::next : *letter == 'F' ? Op::eventually : Op::always;
      tree = apply(op, std::move(tree), word);
      if (letter == word.text.rbegin()) tree = with_bound(std::move(tree), bound);
    }
    return tree;
  }

  /// A word such as `GF` is a name unless an operand follows it, or a bound and an operand.
  bool at_temporal_prefix() const {
    if (!in_.peek().is_temporal_prefix()) return false;
    if (in_.peek().text.size() == 1 || in_.peek(1).is("[")) return true;
    const bool bound = in_.peek(1).is_comparison() && in_.peek(2).kind == TokenKind::number;
    const Token& next = in_.peek(bound ? 3 : 1);
    if (next.is_any({"(", "!", "?"})) return true;
    return next.kind != TokenKind::symbol && next.kind != TokenKind::end && !is_until(next);
  }

  /// The number of tokens in the comparison, or the `(c ? a : b)`, that begins here; else 0.
  std::size_t condition_length() const {
    bool found = false;
    int open = 0;
    std::size_t length = 0;
    for (;; ++length) {
      const Token& token = in_.peek(length);
      if (!fits_expression(token) || in_.at_operator(length)) break;
      if (length > 0 && token.kind != TokenKind::symbol && in_.peek(length - 1).kind != TokenKind::symbol)
        break;
      if (open == 0 &&
          (token.is_any({"&", "|", "=>", "<=>", ")", "?", ":"}) || (length > 0 && is_until(token))))
        break;
      // What holds a temporal operator is no condition; the descent finds what is wrong with it.
      if (token.is_any({"X", "F", "G", "U"})) return 0;
      open += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      found = found || (open == 0 && token.is_comparison()) || (open == 1 && token.is(":"));
    }
    return found && open == 0 ? length : 0;
  }

  Tree condition(std::size_t length) {
    const Token& first = in_.peek();
    const Token& last = in_.peek(length - 1);
    if (first.is_comparison()) in_.unexpected("a formula");
    for (std::size_t i = 0; i < length; ++i) in_.take();
    if (last.is_comparison()) in_.unexpected("a value to compare with");
    return leaf(Op::condition, text_between(first, last), first);
  }

  Tree proposition() {
    const Token& token = in_.peek();
    if (token.is("?")) return hole();
    if (token.kind == TokenKind::quoted || token.kind == TokenKind::backticked) {
      if (token.unquoted().empty()) Cursor::fail(token, "a label needs a name between its quotes");
      return leaf(Op::label, in_.take().unquoted(), token);
    }
    if (token.kind != TokenKind::name || token.is("U")) in_.unexpected("a formula");
    in_.take();
    if (token.is_any({"true", "false"})) return leaf(token.is("true") ? Op::truth : Op::falsity, "", token);
    return leaf(Op::label, token.text, token);
  }

  Tree hole() {
    const Token& mark = in_.take();
    if (!with_holes_) Cursor::fail(mark, "a hole (?) may only stand in a sketch");
    const bool literal = in_.peek().column == mark.column + 1 && in_.accept("l");
    return leaf(literal ? Op::literal_hole : Op::hole, "", mark);
  }

  Cursor& in_;
  bool with_holes_;
};

Formula parse_whole(std::string_view text, const ConstantLookup& constants, bool with_holes) {
  Cursor cursor(text, constants);
  if (cursor.at_operator())
    Cursor::fail(cursor.peek(), "expected only the formula inside the brackets, without " +
                                    std::string(cursor.peek().text) + " [ ] around it");
  Formula formula = read_formula(cursor, with_holes);
  cursor.expect_end();
  return formula;
}

}  // namespace

Formula read_formula(Cursor& cursor, bool with_holes) {
  return FormulaParser(cursor, with_holes).until().formula;
}

Formula parse_formula(std::string_view text, const ConstantLookup& constants) {
  return parse_whole(text, constants, false);
}

Formula parse_sketch(std::string_view text, const ConstantLookup& constants) {
  return parse_whole(text, constants, true);
}

}  // namespace probspec::logic
