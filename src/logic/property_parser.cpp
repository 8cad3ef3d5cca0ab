// Specifications: atoms, their thresholds, and the connectives between them.
#include <string>
#include <utility>

#include "logic/arithmetic.hpp"
#include "logic/cursor.hpp"
#include "logic/parser.hpp"

namespace probspec::logic {

namespace {

Specification negate(Specification operand) {
  Specification negation{Op::negation};
  negation.operands.push_back(std::move(operand));
  return negation;
}

Specification join(Op op, Specification left, Specification right) {
  Specification joined{op};
  joined.operands.push_back(std::move(left));
  joined.operands.push_back(std::move(right));
  return joined;
}

std::size_t count_nodes(const Specification& specification) {
  std::size_t nodes = specification.is_atom() ? size(specification.comparison.formula) : 1;
  for (const Specification& operand : specification.operands) nodes += count_nodes(operand);
  return nodes;
}

class PropertyParser {
 public:
  explicit PropertyParser(Cursor& cursor) : in_(cursor) {}

  Specification whole() {
    Specification specification = implication();
    if (query_ != nullptr && (!specification.is_atom() || in_.peek().is_any({"+", "-", "*", "/"})))
      Cursor::fail(*query_, "P=? must stand alone; to combine atoms give each a threshold, as in P>0.5");
    return specification;
  }

 private:
  Specification implication() {
    Specification left = equivalence();
    if (!in_.accept("=>")) return left;
    const Cursor::Level level(in_);
    return join(Op::disjunction, negate(std::move(left)), implication());
  }

  Specification equivalence() {
    Specification left = disjunction();
    while (in_.peek().is("<=>")) {
      const Token& op = in_.take();
      Specification right = disjunction();
      count_atoms(atoms(left).size() + atoms(right).size(), op);
      if (2 * (count_nodes(left) + count_nodes(right)) > kMaxSymbols)
        Cursor::fail(op, "the specification is too large once <=> is written out");
      Specification both = join(Op::conjunction, left, right);
      left = join(Op::disjunction, std::move(both),
                  join(Op::conjunction, negate(std::move(left)), negate(std::move(right))));
    }
    return left;
  }

  Specification disjunction() {
    Specification left = conjunction();
    while (in_.accept("|")) left = join(Op::disjunction, std::move(left), conjunction());
    return left;
  }

  Specification conjunction() {
    Specification left = operand();
    while (in_.accept("&")) left = join(Op::conjunction, std::move(left), operand());
    return left;
  }

  Specification operand() {
    if (!in_.peek().is_any({"!", "("})) return atom();
    const Cursor::Level level(in_);
    if (in_.take().is("!")) return negate(operand());
    Specification inner = implication();
    in_.expect(")");
    return inner;
  }

  /// Whether the next operand is a label or a condition, rather than a mistyped atom.
  bool at_state_formula() const {
    const TokenKind kind = in_.peek().kind;
    if (in_.at_operator() || (kind != TokenKind::quoted && kind != TokenKind::name)) return false;
    if (in_.peek().is_any({"X", "F", "G"})) return false;
    std::size_t ahead = 1;
    while (in_.peek(ahead).kind != TokenKind::end &&
           !in_.peek(ahead).is_any({"&", "|", "=>", "<=>", ")", "["}))
      ++ahead;
    return !in_.peek(ahead).is("[");
  }

  Specification atom() {
    const Token& word = in_.peek();
    if (at_state_formula())
      Cursor::unsupported(word,
                          "a label or condition beside P [ ... ] is not supported; write it as P>=1 [ ... ]");
    if (!in_.at_operator()) in_.unexpected("an atom such as P>0.5 [ F \"a\" ]");
    count_atoms(1, word);
    Specification atom;
    atom.comparison = word.is("filter") ? mean_over_starts() : probability();
    if (atom.comparison.relation != Relation::query) return atom;
    if (in_.peek().is_comparison()) {
      read_threshold(atom.comparison);
    } else {
      query_ = &word;
    }
    return atom;
  }

  Comparison probability() {
    refuse_other_operator(in_.take());
    Comparison comparison;
    if (in_.peek().is("=") && in_.peek(1).is("?")) {
      in_.take();
      in_.take();
    } else {
      read_threshold(comparison);
    }
    in_.expect("[");
    comparison.formula = read_formula(in_, false);
    in_.expect("]");
    return comparison;
  }

  /// `filter(avg, P=? [ φ ], "init")` is how PRISM spells what P=? means here.
  Comparison mean_over_starts() {
    const Token& word = in_.take();
    const auto require = [&](bool holds) {
      if (!holds)
        Cursor::unsupported(word, "the only filter supported is filter(avg, P=? [ ... ], \"init\")");
    };
    require(in_.accept("(") && in_.accept("avg") && in_.accept(",") && in_.at_operator());
    Comparison comparison = probability();
    require(comparison.relation == Relation::query && in_.accept(",") && in_.accept("\"init\"") &&
            in_.accept(")"));
    return comparison;
  }

  void refuse_other_operator(const Token& word) const {
    if (word.is_any({"Pmin", "Pmax"}) || (word.is("P") && in_.peek().is_any({"min", "max"})))
      Cursor::unsupported(word, "Pmin and Pmax are for MDPs and are not supported; on a chain write P");
    if (word.is_any({"R", "Rmin", "Rmax", "T"}))
      Cursor::unsupported(word, "the reward operator " + std::string(word.text) + " is not supported");
    if (word.is_any({"S", "LRA"}))
      Cursor::unsupported(word, "the steady-state operator " + std::string(word.text) + " is not supported");
    if (!word.is("P"))
      Cursor::unsupported(word, "the operator " + std::string(word.text) + " is not supported");
  }

  void read_threshold(Comparison& comparison) {
    const Token& relation = in_.peek();
    if (!relation.is_any({">", "<", ">=", "<="})) in_.unexpected("one of >, <, >=, <= and =?");
    in_.take();
    comparison.relation = relation.is(">")    ? Relation::greater
                          : relation.is("<")  ? Relation::less
                          : relation.is(">=") ? Relation::greater_equal
                                              : Relation::less_equal;
    const Token& first = in_.peek();
    const auto value = read_arithmetic(in_, {"threshold", "0.9"});
    if (in_.peek().is(",")) Cursor::fail(in_.peek(), "write the threshold with a decimal point, as in 0.9");
    if (value && (*value < 0 || *value > 1)) Cursor::fail(first, "a threshold must lie between 0 and 1");
    const bool as_typed = !value || (&in_.previous() == &first && first.kind == TokenKind::number);
    comparison.threshold = as_typed ? std::string(text_between(first, in_.previous())) : value->get_str();
  }

  void count_atoms(std::size_t more, const Token& at) {
    atoms_ += more;
    if (atoms_ > kMaxHeight)
      Cursor::fail(at, "the specification has more than " + std::to_string(kMaxHeight) + " atoms");
  }

  Cursor& in_;
  const Token* query_ = nullptr;
  std::size_t atoms_ = 0;
};

bool begins_with_atom(const Cursor& cursor) {
  std::size_t ahead = 0;
  while (cursor.peek(ahead).is_any({"(", "!"})) ++ahead;
  return cursor.at_operator(ahead);
}

Specification read_property(Cursor cursor) {
  Specification specification;
  if (begins_with_atom(cursor)) {
    specification = PropertyParser(cursor).whole();
  } else {
    specification.comparison.formula = read_formula(cursor, false);
  }
  cursor.accept(";");
  cursor.expect_end();
  return specification;
}

}  // namespace

Specification parse_property(std::string_view text, const ConstantLookup& constants) {
  return read_property(Cursor(text, constants));
}

OpenProperty parse_open_property(std::string_view text) {
  OpenProperty property;
  property.specification = read_property(Cursor(text, property.constants));
  return property;
}

}  // namespace probspec::logic
