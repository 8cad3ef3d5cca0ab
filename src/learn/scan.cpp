#include "learn/scan.hpp"

#include <algorithm>

namespace probspec::learning {

std::vector<ChainId> alternating_order(const Sample& sample) {
  std::array<std::vector<ChainId>, 2> classes;
  for (ChainId chain = 0; chain < sample.size(); ++chain) classes[sample.positive[chain]].push_back(chain);
  std::vector<ChainId> order;
  for (std::size_t at = 0; order.size() < sample.size(); ++at) {
    for (const std::vector<ChainId>& side : classes) {
      if (at < side.size()) order.push_back(side[at]);
    }
  }
  return order;
}

Scan::Scan(Workshop& workshop, const std::vector<ChainId>& order, const Rules& rules) : workshop_(workshop) {
  for (Evaluator& evaluator : workshop.evaluators)
    trials_.emplace_back(workshop.sample, evaluator, order, rules);
}

void Scan::run(const Batches& candidates, Score bar, bool whole_size) {
  constexpr std::uint64_t kLongestPiece = 512;
  bar_ = bar;
  reports_ = whole_size;
  hits_.clear();
  support::Job& job = workshop_.job;
  const Pieces pieces(candidates, kLongestPiece);
  job.for_each(pieces.count(), [&](std::size_t piece, unsigned worker) {
    std::vector<Hit> hits;
    Score own_bar;
    record(piece, hits, own_bar);
    const std::uint64_t done = pieces.for_each(piece, [&](const Candidate& candidate) {
      trials_[worker].run(candidate, own_bar, hits);
      if (!hits.empty()) record(piece, hits, own_bar);
    });
    if (whole_size) job.advance(done);
  });
}

// Takes the hits over, and hands back the bar as it now stands.
void Scan::record(std::size_t piece, std::vector<Hit>& hits, Score& bar) {
  const std::lock_guard lock(mutex_);
  for (const Hit& hit : hits) {
    hits_.push_back({piece, hit});
    const Score tie = hit.split.score.widened(-kTolerance);
    if (!tie.beats(bar_)) continue;
    bar_ = tie;
    if (reports_) workshop_.job.report_margin(hit.split.score.margin);
  }
  hits.clear();
  bar = bar_;
}

std::vector<Hit> Scan::best() const {
  std::vector<PieceHit> tied;
  std::copy_if(hits_.begin(), hits_.end(), std::back_inserter(tied),
               [&](const PieceHit& found) { return found.hit.split.score.beats(bar_); });
  std::stable_sort(tied.begin(), tied.end(), [](const PieceHit& left, const PieceHit& right) {
    return left.hit.sign != right.hit.sign ? left.hit.sign > right.hit.sign : left.piece < right.piece;
  });
  std::vector<Hit> hits;
  for (const PieceHit& found : tied) hits.push_back(found.hit);
  return hits;
}

}  // namespace probspec::learning
