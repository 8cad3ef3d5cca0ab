#include "learn/closest.hpp"

#include "learn/scan.hpp"
#include "learn/ties.hpp"
#include "learn/verify.hpp"

namespace probspec::learning {

namespace {
constexpr double kSecondsPerEdge = 20e-9;
}  // namespace

Closest::Closest(const Problem& problem)
    : problem_(problem), fewest_errors_{static_cast<int>(problem.chains.size()), 0}, widest_{0, kTolerance} {}

std::optional<Draft> Closest::best_of(int size, const Rules& rules, Score& bar, Workshop& workshop,
                                      const Enumerator& enumerator) const {
  Scan scan(workshop, alternating_order(workshop.sample), rules);
  scan.run(enumerator.candidates(size, Batch::Pairs::arranged),
           {bar.errors, std::max(bar.margin, rules.gap)});
  const std::vector<Hit> hits = scan.best();
  if (hits.empty()) return std::nullopt;
  bar = hits.front().split.score;
  return list_ties(hits, 1, rules.gap, problem_, workshop.evaluators.front(), workshop.sample.shape.roots)
      .front();
}

void Closest::catch_up(int searched_size, double seconds, Workshop& workshop, const Enumerator& enumerator) {
  const Sample& sample = workshop.sample;
  for (; size_ < std::min(searched_size, kLargestSize) && !is_final(sample); ++size_) {
    const auto candidates =
        static_cast<double>(size_of(enumerator.candidates(size_ + 1, Batch::Pairs::arranged)));
    if (candidates * static_cast<double>(sample.edges) * kSecondsPerEdge > seconds) return;
    Rules rules = Rules::of(problem_.options);
    if (auto draft = best_of(size_ + 1, rules, fewest_errors_, workshop, enumerator)) {
      closest_ = std::move(draft);
      fewest_errors_ = {fewest_errors_.errors - 1, 0};  // A larger atom must misjudge fewer.
    }
    rules.gap = kTolerance;
    if (auto draft = !sample.equal_pairs.empty() ? std::nullopt
                                                 : best_of(size_ + 1, rules, widest_, workshop, enumerator)) {
      near_miss_ = std::move(draft);
      widest_.margin += kTolerance;
    }
  }
}

bool Closest::is_final(const Sample& sample) const {
  return fewest_errors_.errors < static_cast<int>(sample.equal_pairs.size());
}

void Closest::publish(Result& result, support::Job& job) {
  const auto chains = static_cast<int>(problem_.chains.size());
  if (closest_) result.closest = verify({*closest_}, problem_.options.delta, chains, problem_, job).front();
  closest_.reset();
  if (near_miss_) result.near_miss = verify({*near_miss_}, 0, 0, problem_, job).front();
  near_miss_.reset();
}

}  // namespace probspec::learning
