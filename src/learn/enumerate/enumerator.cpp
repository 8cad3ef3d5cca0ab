// The open search keeps two pools. Operands of temporal operators must be told apart from every state, but
// are one level shallower than the bound, and so are few. Top-level formulas, the atoms and their Boolean
// operands, matter from the start alone, and are stored only while a larger candidate can still use them.
#include "learn/enumerate/enumerator.hpp"

namespace probspec::learning {

using logic::Op;

namespace {

std::vector<Op> unary_operators(const Operators& allowed) {
  std::vector<Op> operators;
  if (allowed.eventually) operators.push_back(Op::eventually);
  if (allowed.always) operators.push_back(Op::always);
  if (allowed.next) operators.push_back(Op::next);
  return operators;
}

void add_unary(Batches& batches, Operands& operands, int size, int operand_depth, const Operators& allowed) {
  if (operand_depth < 0) return;
  for (const Op op : unary_operators(allowed))
    batches.push_back({{op}, operands.of_size(size - 1, operand_depth)});
}

void add_until(Batches& batches, Operands& operands, int size, int operand_depth, const Operators& allowed) {
  for (int left = 1; operand_depth >= 0 && allowed.until && left < size - 1; ++left) {
    batches.push_back({{Op::until},
                       operands.of_size(left, operand_depth),
                       operands.of_size(size - 1 - left, operand_depth)});
  }
}

// `F (a U b)` and `F (F b)` are `F b`, and `G (G b)` is `G b`.
bool absorbs(Op outer, Op inner) {
  return (outer == Op::eventually && inner == Op::until) || (outer == inner && outer != Op::next);
}

// With every operator at hand a constant operand is useless: `true U φ` is `F φ`, and all else shrinks
// outright.
bool needs_constants(const Problem& problem) {
  return problem.sketch || problem.options.operators != Operators{};
}

class OpenEnumerator final : public Enumerator {
 public:
  OpenEnumerator(const Problem& problem, Evaluation& evaluation)
      : Enumerator(problem, evaluation),
        options_(problem.options),
        screens_atoms_(options_.frontier && !evaluation.engine->traits.duels),
        operands_(problem, evaluation, options_.max_depth - 1) {}

  bool is_joined(int size) override {
    const Operators& allowed = options_.operators;
    if (!allowed.conjunction && !allowed.disjunction && options_.combine == Combine::none) return false;
    // Where all chains start alike, no literal is an atom. A deadline atom has size 3 at least.
    int least = 1;
    while (least < size && size + 1 + least <= last_size() && (least < 3 || options_.deadlines == 0) &&
           atoms(least).empty())
      ++least;
    return size + 1 + least <= last_size();
  }

  bool stores(int size) override { return Enumerator::stores(size) && !is_left_unbuilt(size); }
  const Pool* operand_pool() const override { return &operands_.pool(); }
  std::unique_ptr<Pool> screened_operands(int size, const Screen& screen) override {
    return operands_.pool().screened_level(operands_.candidates(size), screen);
  }
  std::size_t kept() const override { return operands_.pool().kept() + Enumerator::kept(); }

 private:
  // The largest atoms that are joined at all are most of those that would be stored, and serve the last size
  // alone. A frontier seldom needs them for combinations, so they are built only as far as that size asks for
  // them.
  bool is_left_unbuilt(int size) {
    return screens_atoms_ && !has_atoms(size) && 2 * size >= last_size() && size > 1 && is_joined(size) &&
           !is_joined(size + 1);
  }

  Batches make_candidates(int size, Batch::Pairs pairs, bool may_nest) override {
    if (size == 1) return operands_.candidates(1);
    Batches batches;
    if (may_nest && size > 2 && options_.max_depth > 0) {
      add_nested(batches, size);
    } else {
      add_unary(batches, operands_, size, options_.max_depth - 1, options_.operators);
    }
    add_until(batches, operands_, size, options_.max_depth - 1, options_.operators);
    std::uint64_t unbuilt = 0;
    const auto joined_atoms = [&](int smaller) {
      if (!may_nest || !is_left_unbuilt(smaller)) return atoms(smaller);
      atoms(smaller - 1);
      unbuilt = size_of(make_candidates(smaller, Batch::Pairs::arranged, false));
      return Subformulas();
    };
    const std::size_t first_join = batches.size();
    add_boolean(batches, joined_atoms, size, options_.operators, pairs);
    // The largest operands go with the smallest, which come first.
    for (Batch& batch : std::span(batches).subspan(first_join)) {
      if (batch.right.empty() && batch.left.front()->size == batches[first_join].left.front()->size)
        batch.unbuilt = unbuilt;
    }
    return batches;
  }

  // Operands one below the last size are most of all operands, and serve X, F and G alone. Applying those to
  // the operands' own candidates meets some formulas twice, and misses none.
  void add_nested(Batches& batches, int size) {
    const Batches inner = operands_.candidates(size - 1);
    for (const Op outer : unary_operators(options_.operators)) {
      for (const Batch& batch : inner) {
        if (!absorbs(outer, batch.operation.op)) batches.emplace_back(batch).operation.outer = outer;
      }
    }
  }

  const LearnOptions& options_;
  bool screens_atoms_;
  Operands operands_;
};

}  // namespace

void add_boolean(Batches& batches, const std::function<Subformulas(int)>& of_size, int size,
                 const Operators& allowed, Batch::Pairs pairs) {
  for (int smaller = 1; 2 * smaller < size; ++smaller) {
    for (const Op op : {Op::conjunction, Op::disjunction}) {
      if (!(op == Op::conjunction ? allowed.conjunction : allowed.disjunction)) continue;
      Subformulas left = of_size(smaller);
      if (pairs == Batch::Pairs::arranged)
        std::erase_if(left, [&](const Subformula* first) { return first->op == op; });
      if (!left.empty()) batches.push_back({{op}, std::move(left), of_size(size - 1 - smaller), pairs});
    }
  }
}

Operands::Operands(const Problem& problem, Evaluation& evaluation, int max_depth)
    : problem_(problem),
      max_depth_(max_depth),
      rebuilds_(evaluation.engine->traits.rebuilds),
      pool_(evaluation, Scope::everywhere, needs_constants(problem), !needs_constants(problem)) {
  for (model::PropositionId proposition = 0; proposition < problem.propositions.size(); ++proposition) {
    for (const bool negated : {false, true}) {
      literals_.push_back({.signature = evaluation.engine->literal(proposition, negated),
                           .proposition = proposition,
                           .negated = negated});
    }
  }
}

Subformulas Operands::of_size(int size, int max_depth) {
  // Probabilities serve the bounds on binary operators, which the last level is too large for. The largest
  // operands of those operators are most of the pool, and each is used by few candidates.
  for (int next = pool_.levels() + 1; next <= size; ++next) {
    const int room = problem_.options.max_size - next;
    pool_.add_level(candidates(next),
                    {.probabilities = room >= 2, .signatures = !rebuilds_ || room != 2 || next == 1});
  }
  return pool_.level(size, max_depth);
}

Batches Operands::candidates(int size) {
  Batches batches;
  if (size == 1) {
    Subformulas& literals = batches.emplace_back().left;
    for (std::size_t at = 0; at < 2 * problem_.free_propositions; ++at) literals.push_back(&literals_[at]);
    return batches;
  }
  const Operators& allowed = problem_.options.operators;
  add_boolean(
      batches, [&](int smaller) { return of_size(smaller, std::max(max_depth_, 0)); }, size, allowed,
      Batch::Pairs::arranged);
  add_unary(batches, *this, size, max_depth_ - 1, allowed);
  add_until(batches, *this, size, max_depth_ - 1, allowed);
  return batches;
}

Subformulas Enumerator::atoms(int size) {
  while (top_level_.levels() < size)
    top_level_.add_level(make_candidates(top_level_.levels() + 1, Batch::Pairs::arranged, false));
  return top_level_.level(size);
}

std::unique_ptr<Pool> Enumerator::screened_atoms(const Screen& screen) {
  return top_level_.screened_level(make_candidates(top_level_.levels() + 1, Batch::Pairs::arranged, false),
                                   screen);
}

std::unique_ptr<Enumerator> open_enumerator(const Problem& problem, Evaluation& evaluation) {
  return std::make_unique<OpenEnumerator>(problem, evaluation);
}

}  // namespace probspec::learning
