// Finds the best atoms among many candidates, on all threads.
#pragma once

#include <cstdint>
#include <deque>
#include <mutex>
#include <vector>

#include "learn/trial.hpp"

namespace probspec::learning {

/// Positive and negative chains in turn, since it takes one of each to close a gap.
std::vector<ChainId> alternating_order(const Sample& sample);

class Scan {
 public:
  /// Over these chains, first tried in this order.
  Scan(Workshop& workshop, const std::vector<ChainId>& order, const Rules& rules);

  /// Looks for candidates that beat `bar`. With `whole_size`, the job's progress follows it.
  void run(const Batches& candidates, Score bar, bool whole_size = false);
  /// After a run, even a stopped one: the hits whose score is the best or tied with it, `>` first, then in
  /// the candidates' order. Other threads' hits only ever prune what lies below those, so these are the same
  /// every time.
  std::vector<Hit> best() const;
  /// The chains, those that refuted most lately first.
  const std::vector<ChainId>& order() const { return trials_.front().order(); }

 private:
  struct PieceHit {
    std::size_t piece;
    Hit hit;
  };

  void record(std::size_t piece, std::vector<Hit>& hits, Score& bar);

  Workshop& workshop_;
  std::deque<Trial> trials_;  // By worker.
  std::mutex mutex_;
  Score bar_;
  std::vector<PieceHit> hits_;
  bool reports_ = false;
};

}  // namespace probspec::learning
