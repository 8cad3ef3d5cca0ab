#include "learn/reducer.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <optional>

#include "model/lumping.hpp"
#include "model/stutter_reduction.hpp"

namespace probspec::learning {

namespace {

// In the units of model::reduce_stutter: about what one candidate costs for each edge of a large chain.
constexpr std::size_t kWorkOfCandidate = 10;
constexpr std::size_t kFreeWork = 2'000'000;
// A few chains refute most candidates, but each must be reduced. So with many, a small answer is found sooner
// without.
constexpr std::size_t kManyChains = 32;
constexpr std::size_t kCandidatesPerChain = 5;
// Lumping a chain up to this size takes longer than the few solves that it would shorten, so it waits too.
constexpr std::size_t kFewEdges = 2000;

int nesting_of_next(const logic::Formula& formula, int in_holes) {
  int deepest = formula.op == logic::Op::hole ? in_holes : 0;
  for (const logic::Formula& operand : formula.operands)
    deepest = std::max(deepest, nesting_of_next(operand, in_holes));
  return deepest + (formula.op == logic::Op::next ? 1 : 0);
}

int nesting_of_next(const Problem& problem) {
  const int depth = std::min(problem.options.max_depth, problem.options.max_size - 1);
  const int free = problem.options.operators.next ? depth : 0;
  return problem.sketch ? std::min(depth, nesting_of_next(*problem.sketch, free)) : free;
}

bool counts_steps(const Problem& problem) {
  return problem.sketch && logic::has_bound(*problem.sketch);
}

/// If the two give every formula the same probability, the distortion of the first when it stands for both.
std::optional<double> distortion_if_equal(const Behaviour& one, const Behaviour& other,
                                          const support::Job& job) {
  const auto* chain = std::get_if<model::LetterChain>(&one);
  const auto* other_chain = std::get_if<model::LetterChain>(&other);
  if (chain != nullptr && other_chain != nullptr) return model::joint_distortion(*chain, *other_chain, job);
  return one == other ? std::optional(0.0) : std::nullopt;
}

double distortion_of(const Behaviour& behaviour) {
  const auto* chain = std::get_if<model::LetterChain>(&behaviour);
  return chain == nullptr ? 0 : chain->distortion;
}

Behaviour copy_within_limits(const Behaviour& behaviour, const support::Job& job) {
  const auto* chain = std::get_if<model::LetterChain>(&behaviour);
  job.claim(chain != nullptr ? std::size_t{20} * chain->graph.edges()
                             : std::size_t{8} * std::get<model::LetterLog>(behaviour).letter.size());
  return behaviour;
}

}  // namespace

Reducer::Reducer(const Problem& problem, std::size_t chains, support::Job& job)
    : problem_(problem),
      job_(job),
      reduced_(chains),
      timed_(problem.options.deadlines > 0 ? chains : 0),
      put_off_(chains),
      unlumped_(chains),
      work_per_edge_(kWorkOfCandidate),
      least_candidates_(chains > kManyChains ? kCandidatesPerChain * chains : 0) {
  job.begin_phase("reducing", chains);
  const std::span<const Chain> given = std::span(problem.chains).first(chains);
  model::Alphabet alphabet;
  std::vector<std::vector<model::Letter>> letters;
  model::Letter last_letter = 0;
  for (const Chain& chain : given) {
    const model::State places = chain.is_log() ? chain.log_data().steps() : chain.data().graph.states();
    letters.push_back(alphabet.spell(places, problem.truth[letters.size()], job));
    last_letter = std::max(last_letter, std::ranges::max(letters.back()));
  }
  for (model::PropositionId proposition = 0; proposition < problem.propositions.size(); ++proposition) {
    holds_.push_back(job.filled<std::uint8_t>(std::size_t{last_letter} + 1));
    for (model::Letter letter = 0; letter <= last_letter; ++letter)
      holds_.back()[letter] = alphabet.holds(letter, proposition) ? 1 : 0;
  }
  // The bit-parallel engine takes logs alone, and has no step bounds.
  const bool needs_chains = counts_steps(problem) || !std::ranges::all_of(given, &Chain::is_log);
  job.for_each(chains, [&](std::size_t chain, unsigned) {
    Behaviour& reduced = reduced_[chain] = merged_within(chain, std::move(letters[chain]));
    if (!timed_.empty()) timed_[chain] = copy_within_limits(reduced, job);
    if (auto* log = std::get_if<model::LetterLog>(&reduced)) {
      if (!counts_steps(problem)) *log = model::reduce_stutter(*log, nesting_of_next(problem), job);
      if (needs_chains) reduced = model::lumped(model::prefix_tree(*log, job), job);
    } else if (!counts_steps(problem)) {
      put_off_[chain] = 1;
      if (least_candidates_ == 0) reduce_stutter(chain, work_per_edge_);
    }
    job.advance();
  });
}

Behaviour Reducer::merged_within(std::size_t chain, std::vector<model::Letter> letters) {
  const Chain& given = problem_.chains[chain];
  if (given.is_log()) return model::with_letters(given.log_data(), letters, job_);
  model::LetterChain lettered = model::with_letters(given.data(), std::move(letters), job_);
  if (!timed_.empty() || counts_steps(problem_)) return model::lumped(lettered, job_);
  model::skip_forced_steps(lettered, nesting_of_next(problem_), job_);
  if (least_candidates_ == 0 || lettered.graph.edges() > kFewEdges) return model::lumped(lettered, job_);
  unlumped_[chain] = 1;
  return lettered;
}

bool Reducer::lump_if_put_off(std::size_t chain) {
  if (std::exchange(unlumped_[chain], 0) == 0) return false;
  reduced_[chain] = model::lumped(std::get<model::LetterChain>(reduced_[chain]), job_);
  return true;
}

bool Reducer::reduce_stutter(std::size_t index, std::size_t work_per_edge) {
  using Outcome = model::StutterReduction::Outcome;
  auto& chain = std::get<model::LetterChain>(reduced_[index]);
  const model::StutterReduction result = model::reduce_stutter(
      chain, nesting_of_next(problem_), kFreeWork + work_per_edge * chain.graph.edges(), job_);
  put_off_[index] = result.outcome == Outcome::over_budget ? 1 : 0;
  if (result.outcome != Outcome::done) return false;
  model::LetterChain smaller = model::lumped(result.chain, job_);
  if (smaller.graph.states() >= chain.graph.states() || smaller.graph.edges() / 2 > chain.graph.edges())
    return false;
  chain = std::move(smaller);
  return true;
}

bool Reducer::reduce_further(std::uint64_t candidates) {
  const std::size_t work_per_edge = kWorkOfCandidate * candidates;
  if (candidates < least_candidates_ || work_per_edge < 4 * work_per_edge_ ||
      std::ranges::count(put_off_, 1) == 0)
    return false;
  work_per_edge_ = work_per_edge;
  job_.begin_phase("reducing", reduced_.size());
  std::atomic<bool> changed = false;
  job_.for_each(reduced_.size(), [&](std::size_t chain, unsigned) {
    if (lump_if_put_off(chain)) changed = true;
    if (put_off_[chain] != 0 && reduce_stutter(chain, work_per_edge)) changed = true;
    job_.advance();
  });
  return changed;
}

bool Reducer::reduce_now() {
  return std::exchange(least_candidates_, 0) > 0 && reduce_further(kCandidatesPerChain);
}

// A deadline can tell apart what the stutter reduction has made equal, and so can the width of an interval.
ReducedSample Reducer::sample() const {
  ReducedSample sample{holds_};
  const std::vector<Behaviour>& compared = timed_.empty() ? reduced_ : timed_;
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, std::size_t>
      alike;  // The first chain of each member.
  std::vector<std::uint64_t> fingerprints(compared.size());
  job_.for_each(compared.size(), [&](std::size_t chain, unsigned) {
    fingerprints[chain] =
        std::visit([](const auto& words) { return model::fingerprint(words); }, compared[chain]);
  });
  std::vector<std::size_t> chain_of;  // By member.
  double own = 0;
  double merged = 0;
  for (std::size_t chain = 0; chain < reduced_.size(); ++chain) {
    job_.poll();
    const Chain& given = problem_.chains[chain];
    const bool has_interval = chain < problem_.labelled && given.is_log() && problem_.has_intervals();
    const std::pair key{fingerprints[chain], std::uint64_t{has_interval ? given.log_data().episodes() : 0}};
    std::optional<double> joint;
    auto [twin, end] = alike.equal_range(key);
    // Chains that are alike but for lumping do not merge, so trying every one could take quadratic time.
    if (unlumped_[chain] != 0 && twin != end) end = std::next(twin);
    while (twin != end && !(joint = distortion_if_equal(compared[twin->second], compared[chain], job_)))
      ++twin;
    own = std::max({own, distortion_of(reduced_[chain]), distortion_of(compared[chain])});
    merged = std::max(merged, joint.value_or(0));
    sample.member_of.push_back(joint ? sample.member_of[twin->second] : static_cast<Member>(chain_of.size()));
    if (joint) continue;
    alike.emplace(key, chain);
    chain_of.push_back(chain);
    sample.episodes.push_back(key.second);
  }
  sample.distortion = own + merged;
  sample.members.resize(chain_of.size());
  sample.timed.resize(timed_.empty() ? 0 : chain_of.size());
  job_.for_each(chain_of.size(), [&](std::size_t member, unsigned) {
    sample.members[member] = copy_within_limits(reduced_[chain_of[member]], job_);
    if (!timed_.empty()) sample.timed[member] = copy_within_limits(timed_[chain_of[member]], job_);
  });
  return sample;
}

}  // namespace probspec::learning
