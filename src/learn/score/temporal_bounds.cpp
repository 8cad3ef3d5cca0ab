#include "learn/score/temporal_bounds.hpp"

#include <cassert>
#include <cmath>

namespace probspec::learning {

using logic::Op;

namespace {

/// Bounds this close are kept as they are, in place of a solve.
constexpr double kNarrowBounds = 0.02;
constexpr double kCellSteps = 65535;
constexpr std::size_t kMostTableBytes = std::size_t{256} << 20;
constexpr Interval kAnyProbability{0, 1};

Interval intersection(Interval one, Interval other) {
  return {std::max(one.low, other.low), std::min(one.high, other.high)};
}

bool is_narrow(Interval bounds) {
  return bounds.high - bounds.low <= kNarrowBounds;
}

// Half a step more on each side covers the errors of the probabilities. The upper end is thus never 0.
std::uint32_t packed(Interval bounds) {
  const double low = std::max(0.0, std::floor(bounds.low * kCellSteps - 0.5));
  const double high = std::min(kCellSteps, std::ceil(bounds.high * kCellSteps + 0.5));
  return static_cast<std::uint32_t>(high) << 16 | static_cast<std::uint32_t>(low);
}

Interval unpacked(std::uint32_t cell) {
  constexpr double kStep = 1 / kCellSteps;
  static_assert(kCellSteps * kStep == 1);
  return {(cell & 0xffff) * kStep, (cell >> 16) * kStep};
}

}  // namespace

void TemporalBounds::prepare(int size, const std::vector<std::uint32_t>& level_sizes) {
  const int levels = static_cast<int>(level_sizes.size());
  while (static_cast<int>(first_rank_.size()) < levels + 2)
    first_rank_.push_back(first_rank_.back() + level_sizes[first_rank_.size() - 2]);
  tables_.resize(first_rank_.size());
  for (int left = 1; left <= std::min(levels, size); ++left) {
    for (auto right = static_cast<int>(tables_[left].size());
         right == 0 || (right <= levels && left + right < size); ++right) {
      tables_[left].push_back({std::size_t{level_sizes[left - 1]} * (right == 0 ? 3 : level_sizes[right - 1]),
                               std::vector<std::atomic<Cell*>>(members_)});
    }
  }
}

TemporalBounds::Cell* TemporalBounds::allocate(Table& table, Member member) {
  const std::size_t bytes = table.cells * sizeof(Cell);
  if (bytes_ + bytes > kMostTableBytes) return nullptr;
  const std::lock_guard lock(mutex_);
  if (table.by_member[member] == nullptr) {
    job_.claim(bytes);
    bytes_ += bytes;
    table.by_member[member] = cells_.emplace_back(table.cells).data();
  }
  return table.by_member[member];
}

[[gnu::always_inline]] inline TemporalBounds::Cell* TemporalBounds::cell(Op op, const Subformula* left,
                                                                         const Subformula* right,
                                                                         Member member) {
  const std::size_t right_size = right == nullptr ? 0 : right->size;
  if (right_size >= tables_[left->size].size()) return nullptr;
  Table& table = tables_[left->size][right_size];
  Cell* cells = table.by_member[member].load(std::memory_order_acquire);
  if (cells == nullptr && (cells = allocate(table, member)) == nullptr) return nullptr;
  const std::size_t column = right == nullptr
                                 ? static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::next)
                                 : right->rank - first_rank_[right_size];
  const std::size_t index =
      column * (first_rank_[left->size + 1] - first_rank_[left->size]) + left->rank - first_rank_[left->size];
  assert(index < table.cells);
  return cells + index;
}

[[gnu::always_inline]] inline Interval TemporalBounds::part(Op op, const Subformula* left,
                                                            const Subformula* right, Query query) {
  Cell* known = cell(op, left, right, query.member);
  if (known == nullptr) return kAnyProbability;
  std::uint32_t bits = known->load(std::memory_order_relaxed);
  if (bits == 0) known->store(bits = packed(new_part(op, left, right, query)), std::memory_order_relaxed);
  return unpacked(bits);
}

Interval TemporalBounds::new_part(Op op, const Subformula* left, const Subformula* right, Query query) {
  Evaluator& evaluator = query.evaluator;
  const Candidate candidate{{op}, left, right};
  Interval bounds = kAnyProbability;
  if (op == Op::until) {
    const Interval goal = evaluator.rough(*right, query.member);
    bounds = {goal.low, std::min(1.0, goal.high + evaluator.rough(*left, query.member).high)};
  }
  if (!is_narrow(bounds)) bounds = intersection(bounds, from_parts(candidate, query));
  if (!is_narrow(bounds)) {
    evaluator.select(candidate);
    if (evaluator.rounds() > 0) {
      bounds = intersection(bounds, evaluator.bounds(query.member, 0));
    } else {
      bounds.low = bounds.high = evaluator.probability(query.member);
    }
  }
  return bounds;
}

// A candidate with a cell will be a part of larger ones, so what is learned of it is kept.
Interval TemporalBounds::of(const Candidate& candidate, Member member, Evaluator& evaluator) {
  assert(candidate.bound == nullptr);
  const Query query{member, evaluator};
  if (candidate.outer == Op::label && cell(candidate.op, candidate.left, candidate.right, member) != nullptr)
    return part(candidate.op, candidate.left, candidate.right, query);
  return from_parts(candidate, query);
}

Interval TemporalBounds::from_parts(const Candidate& candidate, Query query) {
  if (candidate.outer != Op::label)
    return of_unary(candidate.outer, candidate.op, candidate.left, candidate.right, query);
  if (candidate.op == Op::until) return of_until(candidate.left, candidate.right, query);
  return of_unary(candidate.op, candidate.left->op, candidate.left->left, candidate.left->right, query);
}

Interval TemporalBounds::of_unary(Op op, Op inner, const Subformula* left, const Subformula* right,
                                  Query query) {
  if (!logic::is_connective(inner)) return kAnyProbability;
  const Interval one = part(op, left, nullptr, query);
  const Interval other = part(op, right, nullptr, query);
  Interval bounds = joined_bounds(inner, one, other);
  if (op == Op::next || (op == Op::eventually) == (inner == Op::disjunction)) return bounds;
  const Op dual = op == Op::eventually ? Op::always : Op::eventually;
  const Interval first = joined_bounds(inner, part(dual, left, nullptr, query), other);
  const Interval second = joined_bounds(inner, one, part(dual, right, nullptr, query));
  if (op == Op::eventually) return {std::max(first.low, second.low), bounds.high};
  return {bounds.low, std::min(first.high, second.high)};
}

Interval TemporalBounds::of_until(const Subformula* guard, const Subformula* goal, Query query) {
  Interval bounds = kAnyProbability;
  const auto split_goal = [&] {
    const Interval one = part(Op::until, guard, goal->left, query);
    const Interval other = part(Op::until, guard, goal->right, query);
    Interval both = joined_bounds(goal->op, one, other);
    if (goal->op == Op::conjunction && both.low > 0) {
      both.low = std::max(part(Op::always, goal->left, nullptr, query).low + other.low,
                          part(Op::always, goal->right, nullptr, query).low + one.low) -
                 1;
    }
    bounds = intersection(bounds, both);
  };
  const auto split_guard = [&] {
    const Interval one = part(Op::until, guard->left, goal, query);
    const Interval other = part(Op::until, guard->right, goal, query);
    Interval both = joined_bounds(guard->op, one, other);
    if (guard->op == Op::disjunction && both.high < 1) {
      both.high = std::min(part(Op::eventually, guard->left, nullptr, query).high + other.high,
                           part(Op::eventually, guard->right, nullptr, query).high + one.high);
    }
    bounds = intersection(bounds, both);
  };
  if (goal->op == Op::disjunction) split_goal();
  if (guard->op == Op::conjunction && !is_narrow(bounds)) split_guard();
  if (goal->op == Op::conjunction && !is_narrow(bounds)) split_goal();
  if (guard->op == Op::disjunction && !is_narrow(bounds)) split_guard();
  if (is_narrow(bounds)) return bounds;
  const Interval reached = part(Op::eventually, goal, nullptr, query);
  return intersection(bounds, {part(Op::always, guard, nullptr, query).low + reached.low - 1, reached.high});
}

}  // namespace probspec::learning
