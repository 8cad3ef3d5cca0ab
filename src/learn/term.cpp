#include "learn/term.hpp"

namespace probspec::learning {

std::uint64_t size_of(const Batches& batches) {
  std::uint64_t total = 0;
  for (const Batch& batch : batches) total += batch.size();
  return total;
}

Pieces::Pieces(const Batches& batches, std::uint64_t most) : batches_(batches) {
  constexpr std::uint64_t kLeastPieces = 64;
  length_ = std::clamp<std::uint64_t>(size_of(batches) / kLeastPieces, 1, most);
  for (const Batch& batch : batches)
    first_piece_.push_back(first_piece_.back() + (batch.size() + length_ - 1) / length_);
}

logic::Formula to_formula(const Candidate& candidate, const std::vector<std::string>& propositions) {
  const auto operand = [&](const Term* term) {
    return term->op == logic::Op::label ? logic::literal(propositions[term->proposition], term->negated)
                                        : to_formula({term->op, term->left, term->right}, propositions);
  };
  if (candidate.op == logic::Op::label) return operand(candidate.left);
  if (candidate.right == nullptr) return logic::unary(candidate.op, operand(candidate.left));
  return logic::binary(candidate.op, operand(candidate.left), operand(candidate.right));
}

}  // namespace probspec::learning
