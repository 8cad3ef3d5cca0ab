// The engine for logs. A formula's signature is a bit for each step or, at the top level, for each distinct
// episode. Equal bits mean formulas that agree wherever they can be asked about, and shares are exact counts.
#include <algorithm>
#include <cassert>
#include <cstring>

#include "check/episodes/bit_kernels.hpp"
#include "learn/engine.hpp"

namespace probspec::learning {

namespace {

using checking::BitLayout;
using checking::BitRow;
using Bits = std::vector<BitRow>;

constexpr std::size_t kWordsOfRow = sizeof(BitRow) / sizeof(Signature::value_type);

Signature as_signature(const Bits& bits) {
  return {reinterpret_cast<const std::int32_t*>(bits.data()), bits.size() * kWordsOfRow};
}

const BitRow* bits_of(const Subformula& formula) {
  assert(!formula.signature.empty());
  assert(reinterpret_cast<std::uintptr_t>(formula.signature.data()) % alignof(BitRow) == 0);
  return reinterpret_cast<const BitRow*>(formula.signature.data());
}

std::uint64_t word_of(Signature signature, std::size_t index) {
  std::uint64_t word = 0;
  std::memcpy(&word, &signature[2 * index], sizeof word);
  return word;
}

struct LogLayouts {
  checking::StepLayout steps;
  checking::EpisodeLayout episodes{steps};

  const BitLayout& of(Scope scope) const {
    return scope == Scope::initial ? static_cast<const BitLayout&>(episodes) : steps;
  }
};

class LogEvaluator final : public Evaluator {
 public:
  LogEvaluator(const LogLayouts& layouts, const support::Job& job)
      : layouts_(layouts),
        job_(job),
        kernels_(checking::bit_kernels(checking::instruction_sets().back())),
        by_step_(job.filled<BitRow>(layouts.steps.rows.size())),
        by_episode_(job.filled<BitRow>(layouts.episodes.rows.size())) {}

  Signature rebuilt(const Subformula& formula) override {
    return as_signature(rebuild(formula, rebuilt_[0]));
  }

  Signature build(const Candidate& candidate, Scope scope) override {
    job_.poll();
    ++built;
    const Scope given = candidate.left->scope;
    assert(given == Scope::everywhere || (scope == Scope::initial && !logic::is_temporal(candidate.op)));
    kernels_.apply(last_operator(candidate), layouts_.of(given),
                   (given == Scope::initial ? by_episode_ : by_step_).data());
    if (given != scope) kernels_.gather(by_step_.data(), layouts_.episodes, by_episode_.data());
    return as_signature(scope == Scope::initial ? by_episode_ : by_step_);
  }

  void select(const Candidate& candidate) override { selected_ = candidate; }

  double probability(Member log) override {
    return selected_.op == logic::Op::label ? Evaluator::probability(*selected_.left, log)
                                            : share(selected_, log);
  }

  std::array<Interval, 2> duel(const Candidate& candidate, std::array<Member, 2> logs,
                               double margin) override {
    job_.poll();
    const BitLayout& layout = layouts_.of(candidate.left->scope);
    if (&layout != planned_for_ || margin != plan_.margin || logs[0] != plan_.log[0] ||
        logs[1] != plan_.log[1])
      plan(layout, logs, margin);
    const auto counts = kernels_.duel(expression(candidate), layout, plan_);
    const auto shares = [&](std::size_t side) {
      return Interval{static_cast<double>(counts[side].low) * plan_.unit[side],
                      static_cast<double>(counts[side].high) * plan_.unit[side]};
    };
    return {shares(0), shares(1)};
  }

 private:
  /// A scan takes the candidates of one large operand in a row, so the last one is all that is worth keeping.
  struct Rebuilt {
    const Subformula* formula = nullptr;
    Bits bits;
  };

  const Bits& rebuild(const Subformula& formula, Rebuilt& last) {
    if (last.formula == &formula) return last.bits;
    if (last.bits.empty()) last.bits = job_.filled<BitRow>(by_step_.size());
    const BitRow* left = bits_of(*formula.left);
    const BitRow* right = formula.right == nullptr ? left : bits_of(*formula.right);
    kernels_.apply({logic::Op::label, formula.op, left, right}, layouts_.steps, last.bits.data());
    last.formula = &formula;
    return last.bits;
  }

  checking::BitExpression expression(const Candidate& candidate) {
    assert(candidate.bound == nullptr);
    assert(candidate.right == nullptr || candidate.right->scope == candidate.left->scope);
    const auto bits = [&](const Subformula& operand, Rebuilt& last) {
      return operand.signature.empty() ? rebuild(operand, last).data() : bits_of(operand);
    };
    const BitRow* left = bits(*candidate.left, rebuilt_[0]);
    return {candidate.outer, candidate.op, left,
            candidate.right == nullptr ? left : bits(*candidate.right, rebuilt_[1])};
  }

  /// Of a nested candidate, it applies the inner operator at once.
  checking::BitExpression last_operator(const Candidate& candidate) {
    checking::BitExpression inner = expression(candidate);
    if (std::exchange(inner.outer, logic::Op::label) == logic::Op::label) return inner;
    kernels_.apply(inner, layouts_.steps, by_step_.data());
    return {logic::Op::label, candidate.outer, by_step_.data(), by_step_.data()};
  }

  // While more than `margin` of both logs is uncounted, even equal shares so far refute nothing.
  void plan(const BitLayout& layout, std::array<Member, 2> logs, double margin) {
    planned_for_ = &layout;
    plan_.margin = margin;
    for (const std::size_t side : {0, 1}) {
      const BitLayout::LogRows& rows = layout.logs[logs[side]];
      const auto begin = layout.uncounted.begin() + rows.begin;
      const auto enough = std::partition_point(
          begin, layout.uncounted.begin() + rows.end - 1,
          [&](std::uint32_t rest) { return rest > margin * static_cast<double>(rows.episodes); });
      plan_.log[side] = logs[side];
      plan_.first_rows[side] = static_cast<std::uint32_t>(enough - begin + 1);
      plan_.unit[side] = 1 / static_cast<double>(rows.episodes);
    }
  }

  double solve(const Subformula& formula, Member log) override { return share(Candidate::of(formula), log); }

  double share(const Candidate& candidate, Member log) {
    job_.poll();
    ++solves;
    const BitLayout& layout = layouts_.of(candidate.left->scope);
    return static_cast<double>(kernels_.count(last_operator(candidate), layout, log)) /
           static_cast<double>(layout.logs[log].episodes);
  }

  const LogLayouts& layouts_;
  const support::Job& job_;
  checking::BitKernels kernels_;
  Bits by_step_;
  Bits by_episode_;
  std::array<Rebuilt, 2> rebuilt_;  // The left operand and the right.
  Candidate selected_;
  const BitLayout* planned_for_ = nullptr;
  checking::Duel plan_{};
};

class LogEngine final : public Engine {
 public:
  LogEngine(const std::vector<model::LetterLog>& logs, const LetterTable& holds, support::Job& job)
      : job_(job), layouts_{{logs, job}} {
    constexpr double kSecondsPerRow = 4e-9;
    constexpr double kSecondsPerCount = 20e-9;
    const std::size_t rows = layouts_.steps.rows.size();
    traits = {.nests = true,
              .duels = true,
              .rebuilds = true,
              .signature_words = rows * kWordsOfRow,
              .seconds_to_build = 4 * kSecondsPerRow * static_cast<double>(rows),
              .seconds_to_solve = kSecondsPerRow * static_cast<double>(layouts_.episodes.rows.size()) +
                                  kSecondsPerCount * static_cast<double>(logs.size())};
    for (const model::LetterLog& log : logs) traits.states += log.letter.size();
    make_literals(holds);
  }

  std::unique_ptr<Evaluator> evaluator() override { return std::make_unique<LogEvaluator>(layouts_, job_); }

  Signature literal(model::PropositionId proposition, bool negated) const override {
    return as_signature(literals_[2 * proposition + (negated ? 1 : 0)]);
  }

  bool is_constant(Signature signature, Scope scope) const override {
    const bool is_true = word_of(signature, 0) != 0;
    for (std::size_t index = 0; index < signature.size() / 2; ++index) {
      if (word_of(signature, index) != (is_true ? all_bits(scope, index) : 0)) return false;
    }
    return true;
  }

  OwnedSignature negation(Signature signature) const override {
    OwnedSignature result(signature.size());
    for (std::size_t index = 0; index < signature.size() / 2; ++index) {
      const std::uint64_t word = word_of(signature, index) ^ all_bits(Scope::initial, index);
      std::memcpy(&result[2 * index], &word, sizeof word);
    }
    return result;
  }

 private:
  /// One word of the signature of `true`.
  std::uint64_t all_bits(Scope scope, std::size_t index) const {
    if (scope == Scope::everywhere) return ~std::uint64_t{0};
    return layouts_.episodes.rows[index / checking::kLanes].first.lane[index % checking::kLanes];
  }

  void make_literals(const LetterTable& holds) {
    std::vector<std::vector<model::PropositionId>> in_letter(holds.front().size());
    for (model::PropositionId proposition = 0; proposition < holds.size(); ++proposition) {
      for (model::Letter letter = 0; letter < in_letter.size(); ++letter) {
        if (holds[proposition][letter] != 0) in_letter[letter].push_back(proposition);
      }
    }
    for (std::size_t literal = 0; literal < 2 * holds.size(); ++literal)
      literals_.push_back(job_.filled<BitRow>(layouts_.steps.rows.size()));
    for (std::size_t word = 0; word < layouts_.steps.letter.size() / 64; ++word) {
      job_.poll();
      const auto word_in = [&](std::size_t literal) -> std::uint64_t& {
        return literals_[literal][word / checking::kLanes].lane[word % checking::kLanes];
      };
      for (std::size_t bit = 0; bit < 64; ++bit) {
        for (const std::size_t proposition : in_letter[layouts_.steps.letter[64 * word + bit]])
          word_in(2 * proposition) |= std::uint64_t{1} << bit;
      }
      for (std::size_t literal = 0; literal < literals_.size(); literal += 2)
        word_in(literal + 1) = ~word_in(literal);
    }
    layouts_.steps.letter = {};
  }

  const support::Job& job_;
  LogLayouts layouts_;
  std::vector<Bits> literals_;
};

}  // namespace

std::unique_ptr<Engine> log_engine(const std::vector<model::LetterLog>& logs, const LetterTable& holds,
                                   support::Job& job) {
  return std::make_unique<LogEngine>(logs, holds, job);
}

}  // namespace probspec::learning
