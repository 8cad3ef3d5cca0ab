#include "logic/formula.hpp"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

namespace probspec::logic {

namespace {

void collect(const Formula& formula, std::set<std::string_view>& seen, std::vector<const Formula*>& found) {
  const bool named = formula.op == Op::label || formula.op == Op::condition;
  if (named && seen.insert(formula.name).second) found.push_back(&formula);
  for (const Formula& operand : formula.operands) collect(operand, seen, found);
}

bool is_leaf(const Formula& formula) {
  return formula.operands.empty() && formula.op != Op::condition;
}

std::string operand_text(const Formula& operand) {
  const bool plain = is_leaf(operand) || (operand.op == Op::negation && is_leaf(operand.operands[0]));
  return plain ? to_string(operand) : "(" + to_string(operand) + ")";
}

}  // namespace

Formula literal(std::string name, bool negated) {
  Formula label{Op::label, std::move(name)};
  return negated ? unary(Op::negation, std::move(label)) : label;
}

Formula unary(Op op, Formula operand) {
  Formula formula{op};
  formula.operands.push_back(std::move(operand));
  return formula;
}

Formula binary(Op op, Formula left, Formula right) {
  Formula formula = unary(op, std::move(left));
  formula.operands.push_back(std::move(right));
  return formula;
}

int size(const Formula& formula) {
  int total = formula.op == Op::negation ? 0 : 1;
  for (const Formula& operand : formula.operands) total += size(operand);
  return total;
}

int depth(const Formula& formula) {
  int deepest = 0;
  for (const Formula& operand : formula.operands) deepest = std::max(deepest, depth(operand));
  return deepest + (is_temporal(formula.op) ? 1 : 0);
}

std::vector<const Formula*> propositions(const Formula& formula) {
  std::set<std::string_view> seen;
  std::vector<const Formula*> found;
  collect(formula, seen, found);
  return found;
}

std::string to_string(const Formula& formula) {
  const auto prefix = [&](const char* symbol) { return symbol + operand_text(formula.operands[0]); };
  const auto infix = [&](const char* symbol) {
    return operand_text(formula.operands[0]) + symbol + operand_text(formula.operands[1]);
  };
  switch (formula.op) {
    case Op::truth: return "true";
    case Op::falsity: return "false";
    case Op::label: return '"' + formula.name + '"';
    case Op::condition: return formula.name;
    case Op::hole: return "?";
    case Op::literal_hole: return "?l";
    case Op::negation:
      return is_leaf(formula.operands[0]) ? prefix("!") : "!(" + to_string(formula.operands[0]) + ")";
    case Op::next: return prefix("X ");
    case Op::eventually: return prefix("F ");
    case Op::always: return prefix("G ");
    case Op::until: return infix(" U ");
    case Op::conjunction: return infix(" & ");
    case Op::disjunction: break;
  }
  return infix(" | ");
}

}  // namespace probspec::logic
