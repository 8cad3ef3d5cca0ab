#include "logic/specification.hpp"

namespace probspec::logic {

namespace {

void collect(const Specification& specification, std::vector<const Comparison*>& found) {
  if (specification.is_atom()) found.push_back(&specification.comparison);
  for (const Specification& operand : specification.operands) collect(operand, found);
}

}  // namespace

std::vector<const Comparison*> atoms(const Specification& specification) {
  std::vector<const Comparison*> found;
  collect(specification, found);
  return found;
}

std::string atom_letter(std::size_t index) {
  return static_cast<char>('A' + index % 26) + (index < 26 ? "" : std::to_string(index / 26 + 1));
}

std::string to_string(Relation relation) {
  switch (relation) {
    case Relation::greater: return ">";
    case Relation::less: return "<";
    case Relation::greater_equal: return ">=";
    case Relation::less_equal: return "<=";
    case Relation::query: break;
  }
  return "=?";
}

std::string to_string(const Comparison& comparison) {
  return "P" + to_string(comparison.relation) + comparison.threshold + " [ " + to_string(comparison.formula) +
         " ]";
}

std::string to_string(const Specification& specification,
                      const std::function<std::string(const Comparison&)>& atom_text) {
  if (specification.is_atom()) return atom_text(specification.comparison);
  if (specification.op == Op::negation) return "!(" + to_string(specification.operands[0], atom_text) + ")";
  std::string text;
  for (const Specification& operand : specification.operands) {
    if (!text.empty()) text += specification.op == Op::conjunction ? " & " : " | ";
    const std::string inner = to_string(operand, atom_text);
    text += is_connective(operand.op) ? "(" + inner + ")" : inner;
  }
  return text;
}

std::string to_string(const Specification& specification) {
  return to_string(specification, [](const Comparison& comparison) { return to_string(comparison); });
}

}  // namespace probspec::logic
