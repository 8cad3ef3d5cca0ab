#include "learn/evaluator.hpp"

namespace probspec::learning {

using checking::Monitor;

namespace {
constexpr model::Edge kLargeEdges = 2000;
// A candidate that outlasts this many chains is likely to need many more, which its minimal monitor makes
// cheaper.
constexpr int kSolvesBeforeFinishing = 6;
}  // namespace

SharedSolves::Entry& SharedSolves::entry(ChainId chain, checking::MonitorWords monitor) {
  const std::lock_guard lock(mutex_);
  return entries_[{chain, std::move(monitor)}];
}

Evaluator::Evaluator(const Sample& sample, SharedSolves& shared, const support::Job& job)
    : sample_(sample),
      shared_(shared),
      candidate_builder_{{sample.shape, job}, checking::Minimiser(job)},
      term_builder_{{sample.shape, job}, checking::Minimiser(job)},
      explorer_(job),
      solver_(job) {}

void Evaluator::Builder::begin(const Candidate& candidate) {
  const Monitor left = candidate.left->monitor;
  if (candidate.op == logic::Op::label) {
    construction.begin(logic::Op::conjunction, left, left);
  } else {
    construction.begin(candidate.op, left, candidate.right == nullptr ? Monitor() : candidate.right->monitor);
  }
}

Monitor Evaluator::build(const Candidate& candidate, checking::Node starts) {
  ++monitors;
  candidate_builder_.begin(candidate);
  return candidate_builder_.minimiser.finish(candidate_builder_.construction, starts);
}

bool Evaluator::is_large(ChainId chain) const {
  return sample_.chains[chain].graph.edges() > kLargeEdges;
}

template <class Automaton>
double Evaluator::solve(Automaton& automaton, ChainId id) {
  ++solves;
  const checking::ShapedChain& chain = sample_.chains[id];
  return solver_.solve(explorer_.explore(chain, automaton), chain.probability).value;
}

// The search compares differences of probabilities, so 1 - p is accurate enough here.
double Evaluator::solve_shared(Monitor rooted, ChainId chain) {
  checking::MonitorWords own(rooted.words().begin(), rooted.words().end());
  checking::MonitorWords opposite = checking::negated(rooted);
  const bool flipped = opposite < own;
  const checking::MonitorWords& words = flipped ? opposite : own;
  SharedSolves::Entry& entry = shared_.entry(chain, words);
  const std::lock_guard lock(entry.mutex);
  if (entry.value < 0) {
    const Monitor monitor(words);
    entry.value = solve(monitor, chain);
  }
  return flipped ? 1 - entry.value : entry.value;
}

double Evaluator::solve_term(const Term& term, ChainId chain) {
  double value = 0;
  if (is_large(chain)) {
    term_builder_.begin({logic::Op::label, &term});
    value =
        solve_shared(term_builder_.minimiser.finish(term_builder_.construction, sample_.shape.roots), chain);
  } else {
    value = solve(term.monitor, chain);
  }
  // Two threads may both get here; they store the same value.
  if (term.values != nullptr) term.values[chain].store(value, std::memory_order_relaxed);
  return value;
}

void Evaluator::select(const Candidate& candidate) {
  selected_ = candidate;
  solves_of_selected_ = 0;
  finished_ = {};
}

double Evaluator::value(ChainId chain) {
  if (selected_.op == logic::Op::label) return value(*selected_.left, chain);
  if (solves_of_selected_++ == 0) candidate_builder_.begin(selected_);
  if (finished_.words().empty()) {
    if (!is_large(chain) && solves_of_selected_ <= kSolvesBeforeFinishing)
      return solve(candidate_builder_.construction, chain);
    ++monitors;
    finished_ = candidate_builder_.minimiser.finish(candidate_builder_.construction, sample_.shape.roots);
  }
  return is_large(chain) ? solve_shared(finished_, chain) : solve(finished_, chain);
}

Workshop::Workshop(Sample reduced, support::Job& of_job) : sample(std::move(reduced)), job(of_job) {
  for (unsigned worker = 0; worker < job.threads(); ++worker) evaluators.emplace_back(sample, shared, job);
}

}  // namespace probspec::learning
