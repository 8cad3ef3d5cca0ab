// The open search keeps two pools. Operands of temporal operators must be told apart from every state, but
// are one level shallower than the bound, and so are few. Whole atoms and their Boolean operands matter from
// the initial states alone, and are stored only while a larger candidate can still use them.
#include "learn/enumerator.hpp"

namespace probspec::learning {

using logic::Op;

namespace {

void add_temporal(Batches& batches, const Pool& operands, int size, int operand_depth,
                  const Operators& allowed) {
  const Terms below = operands.level(size - 1, operand_depth);
  if (allowed.eventually) batches.push_back({Op::eventually, below});
  if (allowed.always) batches.push_back({Op::always, below});
  if (allowed.next) batches.push_back({Op::next, below});
  for (int left = 1; allowed.until && left < size - 1; ++left) {
    batches.push_back(
        {Op::until, operands.level(left, operand_depth), operands.level(size - 1 - left, operand_depth)});
  }
}

void add_boolean(Batches& batches, const Pool& operands, int size, const Operators& allowed,
                 Batch::Pairs pairs) {
  for (int smaller = 1; 2 * smaller < size; ++smaller) {
    for (const Op op : {Op::conjunction, Op::disjunction}) {
      if (!(op == Op::conjunction ? allowed.conjunction : allowed.disjunction)) continue;
      Terms left = operands.level(smaller);
      if (pairs == Batch::Pairs::arranged)
        std::erase_if(left, [&](const Term* term) { return term->op == op; });
      batches.push_back({op, std::move(left), operands.level(size - 1 - smaller), pairs});
    }
  }
}

class OpenEnumerator final : public Enumerator {
 public:
  OpenEnumerator(const Problem& problem, Workshop& workshop)
      : options_(problem.options),
        job_(workshop.job),
        operands_(problem, workshop, options_.max_depth - 1),
        tops_(workshop, Pool::Use::on_top, false) {}

  void grow(int size) override {
    const Operators& allowed = options_.operators;
    const bool has_unary = allowed.next || allowed.eventually || allowed.always;
    if (options_.max_depth > 0 && (has_unary || allowed.until)) {
      // About as many candidates will be made of the new operands as they are made from.
      job_.expect(2 * size_of(operands_.next_candidates()) +
                  size_of(candidates(size, Batch::Pairs::arranged)));
      operands_.grow_to(size - (has_unary ? 1 : 2), options_.max_size - 1);
    }
    const Batches batches = candidates(size, Batch::Pairs::arranged);
    job_.expect(size_of(batches));
    const bool joins = allowed.conjunction || allowed.disjunction || options_.combine != Combine::none;
    if (!joins || size + 1 + (least_top_ == 0 ? size : least_top_) > options_.max_size) return;
    tops_.add_level(batches);
    if (least_top_ == 0 && tops_.terms() > 0) least_top_ = size;
  }

  Batches candidates(int size, Batch::Pairs pairs) const override {
    if (size == 1) return operands_.literals().batches(options_.props.size());
    Batches batches;
    add_temporal(batches, operands_.pool(), size, options_.max_depth - 1, options_.operators);
    add_boolean(batches, tops_, size, options_.operators, pairs);
    return batches;
  }

  bool stores(int size) const override { return size <= tops_.levels(); }
  Terms atoms(int size) const override { return tops_.level(size); }
  std::size_t terms() const override { return operands_.pool().terms() + tops_.terms(); }

 private:
  const LearnOptions& options_;
  support::Job& job_;
  Operands operands_;
  Pool tops_;
  int least_top_ = 0;  // The size of the smallest; where all chains start alike, no literal is one.
};

}  // namespace

// With every operator at hand a constant operand is useless: `true U φ` is `F φ`, and all else shrinks
// outright.
Operands::Operands(const Problem& problem, Workshop& workshop, int max_depth)
    : problem_(problem),
      max_depth_(max_depth),
      literals_(workshop.sample, problem.propositions.size()),
      pool_(workshop, Pool::Use::anywhere, problem.sketch || problem.options.operators != Operators{}) {}

Batches Operands::next_candidates() const {
  const int size = pool_.levels() + 1;
  if (size == 1) return literals_.batches(problem_.options.props.size());
  Batches batches;
  add_boolean(batches, pool_, size, problem_.options.operators, Batch::Pairs::arranged);
  add_temporal(batches, pool_, size, max_depth_ - 1, problem_.options.operators);
  return batches;
}

void Operands::grow_to(int size, int last) {
  // Values serve the bounds on binary operators, which the last size is too large for.
  while (pool_.levels() < size) pool_.add_level(next_candidates(), pool_.levels() + 1 < last);
}

std::unique_ptr<Enumerator> open_enumerator(const Problem& problem, Workshop& workshop) {
  return std::make_unique<OpenEnumerator>(problem, workshop);
}

}  // namespace probspec::learning
