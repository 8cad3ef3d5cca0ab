// Each part of the sketch has a pool of its own, so a formula only ever stands for another that fits the same
// place.
#include "learn/sketch.hpp"

#include <fmt/core.h>

#include "logic/parser.hpp"

namespace probspec::learning {

using logic::Formula;
using logic::Op;

namespace {

Op dual(Op op) {
  switch (op) {
    case Op::eventually: return Op::always;
    case Op::always: return Op::eventually;
    case Op::conjunction: return Op::disjunction;
    case Op::disjunction: return Op::conjunction;
    case Op::until:
      throw InputError("the sketch negates a U, or has W or R, and the search builds none of these");
    default: return op;
  }
}

// A negated hole is a hole: what fills it is the negation.
Formula with_negated_labels(const Formula& formula, bool negate) {
  if (formula.op == Op::negation) return with_negated_labels(formula.operands.front(), !negate);
  if (formula.op == Op::truth || formula.op == Op::falsity) {
    throw InputError("the sketch has true or false, and the search builds neither; write F for `true U`");
  }
  if (formula.op == Op::condition) {
    throw InputError(fmt::format(
        "the sketch has the condition {0}; make it a label, as with --label 'name={0}'", formula.name));
  }
  if (formula.op == Op::label) return negate ? logic::unary(Op::negation, formula) : formula;
  Formula result{negate ? dual(formula.op) : formula.op};
  for (const Formula& operand : formula.operands)
    result.operands.push_back(with_negated_labels(operand, negate));
  return result;
}

void require_allowed(const Formula& formula, const Operators& allowed) {
  const auto require = [&](Op op, bool is_allowed, const char* name) {
    if (formula.op == op && !is_allowed)
      throw InputError(fmt::format("the sketch needs {}, which --operators leaves out", name));
  };
  require(Op::next, allowed.next, "X");
  require(Op::eventually, allowed.eventually, "F");
  require(Op::always, allowed.always, "G");
  require(Op::until, allowed.until, "U");
  require(Op::conjunction, allowed.conjunction, "and");
  require(Op::disjunction, allowed.disjunction, "or");
  for (const Formula& operand : formula.operands) require_allowed(operand, allowed);
}

/// The most depth that any `?` may take.
int depth_for_holes(const Formula& formula, int depth) {
  int most = formula.op == Op::hole ? depth : 0;
  for (const Formula& operand : formula.operands) {
    most = std::max(most, depth_for_holes(operand, depth - (logic::is_temporal(formula.op) ? 1 : 0)));
  }
  return most;
}

class SketchEnumerator final : public Enumerator {
 public:
  SketchEnumerator(const Problem& problem, Workshop& workshop)
      : problem_(problem),
        workshop_(workshop),
        operands_(problem, workshop, depth_for_holes(*problem.sketch, problem.options.max_depth)),
        root_(part_of(*problem.sketch, problem.options.max_depth)) {}

  void grow(int size) override {
    const int spare = size - root_.least_size;
    if (spare < 0) return;
    operands_.grow_to(has_open_hole_ ? spare + 1 : 1, problem_.options.max_size);
    for (Part& operand : root_.operands) grow(operand, spare);
    workshop_.job.expect(size_of(candidates(root_, size)));
  }

  Batches candidates(int size, Batch::Pairs) const override { return candidates(root_, size); }
  bool stores(int) const override { return false; }
  Terms atoms(int) const override { return {}; }
  std::size_t terms() const override { return operands_.pool().terms() + terms_in_parts_; }

 private:
  struct Part {
    Op op = Op::label;
    int least_size = 1;
    int max_depth = 0;
    const Term* literal = nullptr;
    std::vector<Part> operands;
    std::unique_ptr<Pool> pool;  // For an operator below the root.
  };

  Part part_of(const Formula& formula, int max_depth) {
    Part part{formula.op, logic::size(formula), max_depth};
    has_open_hole_ = has_open_hole_ || formula.op == Op::hole;
    if (formula.op == Op::label || formula.op == Op::negation) {
      const std::vector<std::string>& names = problem_.propositions;
      const auto name = std::find(names.begin(), names.end(), logic::propositions(formula).front()->name);
      part.literal = operands_.literals().get(static_cast<model::PropositionId>(name - names.begin()),
                                              formula.op == Op::negation);
      return part;
    }
    for (const Formula& operand : formula.operands) {
      part.operands.push_back(part_of(operand, max_depth - (logic::is_temporal(formula.op) ? 1 : 0)));
    }
    return part;
  }

  void grow(Part& part, int spare) {
    if (part.operands.empty()) return;
    for (Part& operand : part.operands) grow(operand, spare);
    if (!part.pool) part.pool = std::make_unique<Pool>(workshop_, Pool::Use::anywhere, true);
    terms_in_parts_ -= part.pool->terms();
    while (part.pool->levels() < part.least_size + spare)
      part.pool->add_level(candidates(part, part.pool->levels() + 1));
    terms_in_parts_ += part.pool->terms();
  }

  Terms terms(const Part& part, int size) const {
    if (part.pool) return part.pool->level(size);
    if (part.op == Op::hole) return operands_.pool().level(size, part.max_depth);
    if (size != 1) return {};
    return part.literal != nullptr ? Terms{part.literal} : operands_.pool().level(1);
  }

  Batches candidates(const Part& part, int size) const {
    if (size < part.least_size) return {};
    if (part.operands.empty()) return {{Op::label, terms(part, size)}};
    if (part.operands.size() == 1) return {{part.op, terms(part.operands[0], size - 1)}};
    Batches batches;
    for (int left = part.operands[0].least_size; left + part.operands[1].least_size < size; ++left) {
      batches.push_back({part.op, terms(part.operands[0], left), terms(part.operands[1], size - 1 - left)});
    }
    return batches;
  }

  const Problem& problem_;
  Workshop& workshop_;
  Operands operands_;
  bool has_open_hole_ = false;
  std::size_t terms_in_parts_ = 0;
  Part root_;
};

}  // namespace

Formula read_sketch(const LearnOptions& options) {
  Formula parsed;
  try {
    parsed = logic::parse_sketch(options.sketch);
  } catch (const InputError& error) {
    throw InputError("in the sketch: " + error.cause(), "", 0, error.column());
  }
  Formula sketch = with_negated_labels(parsed, false);
  require_allowed(sketch, options.operators);
  if (const int size = logic::size(sketch); size > options.max_size) {
    throw InputError(
        fmt::format("the sketch has size {0} at least, so it needs --max-size {0} or more", size));
  }
  if (const int depth = logic::depth(sketch); depth > options.max_depth) {
    throw InputError(fmt::format("the sketch has depth {0}, so it needs --max-depth {0} or more", depth));
  }
  return sketch;
}

std::unique_ptr<Enumerator> sketch_enumerator(const Problem& problem, Workshop& workshop) {
  return std::make_unique<SketchEnumerator>(problem, workshop);
}

}  // namespace probspec::learning
