#include "model/lumping.hpp"

#include <algorithm>
#include <bit>

#include "model/distortion.hpp"
#include "model/partition.hpp"
#include "support/hash.hpp"

namespace probspec::model {

namespace {

using Distribution = std::vector<Mass>;

constexpr int kDroppedBits = 8;
constexpr double kMostDistortionOfMerges = 1e-12;

std::uint64_t rounded(double probability, int dropped_bits = kDroppedBits) {
  return (std::bit_cast<std::uint64_t>(probability) + (1U << dropped_bits >> 1)) >> dropped_bits;
}

/// Returns the distance of `row` from the true distribution over blocks.
double row_by_blocks(const LetterChain& chain, State state, const std::vector<Block>& block,
                     Distribution& row) {
  row.clear();
  for (Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge) {
    row.push_back({block[chain.graph.target[edge]], chain.probability[edge]});
  }
  const double of_sums = 2 * merge_by_state(row);
  return row.size() == 1 ? 0 : chain.error_of(state) + of_sums;
}

/// The same for the initial distribution of a chain whose states are numbered from `offset` in `block`.
double start_by_blocks(const LetterChain& chain, const std::vector<Block>& block, State offset,
                       Distribution& row) {
  row = chain.initial;
  for (Mass& start : row) start.state = block[start.state + offset];
  const double of_sums = 2 * merge_by_state(row);
  return row.size() == 1 ? 0 : chain.initial_error + of_sums;
}

Partition bisimulation(const LetterChain& chain, int dropped_bits, const support::Job& job) {
  Distribution row;
  const auto signature = [&](State state, const std::vector<Block>& block,
                             std::vector<std::uint32_t>& words) {
    row_by_blocks(chain, state, block, row);
    for (const Mass& entry : row) {
      words.push_back(entry.state);
      if (row.size() == 1) return;
      const std::uint64_t bits = rounded(entry.probability, dropped_bits);
      words.push_back(static_cast<std::uint32_t>(bits));
      words.push_back(static_cast<std::uint32_t>(bits >> 32));
    }
  };
  return refine(chain.graph, chain.letter, signature, job);
}

/// A block takes the row of its first state, and as its error the furthest that a member's true row may be
/// from that. Returns through `inexact` whether any two merged rows differed.
LetterChain quotient_by(const LetterChain& chain, const Partition& partition, bool& inexact,
                        const support::Job& job) {
  const std::size_t blocks = partition.representative.size();
  std::size_t edges = chain.initial.size();  // The shape adds the initial distribution as a row.
  for (const State state : partition.representative)
    edges += std::min(blocks, chain.graph.successors(state).size());
  job.claim(edges * (sizeof(State) + sizeof(double)) + blocks * (sizeof(Edge) + sizeof(Letter)));
  LetterChain quotient;
  quotient.graph.row_start.reserve(blocks + 2);
  quotient.graph.target.reserve(edges);
  quotient.probability.reserve(edges);
  quotient.letter.reserve(blocks);
  quotient.row_error = job.filled<double>(blocks);
  Distribution row;
  for (const State state : partition.representative) {
    job.poll();
    quotient.row_error[partition.block[state]] = row_by_blocks(chain, state, partition.block, row);
    for (const Mass& entry : row) {
      quotient.graph.target.push_back(entry.state);
      quotient.probability.push_back(row.size() == 1 ? 1 : entry.probability);
    }
    quotient.graph.close_row();
    quotient.letter.push_back(chain.letter[state]);
  }
  Distribution kept;
  for (State state = 0; state < chain.graph.states(); ++state) {
    job.poll();
    const Block block = partition.block[state];
    if (state == partition.representative[block] || quotient.graph.successors(block).size() == 1) continue;
    kept.clear();
    for (Edge edge = quotient.graph.begin(block); edge < quotient.graph.end(block); ++edge)
      kept.push_back({quotient.graph.target[edge], quotient.probability[edge]});
    const double own = row_by_blocks(chain, state, partition.block, row);
    inexact = inexact || row != kept;
    quotient.raise_error(block, own + row_distance(row, kept), job);
  }
  if (std::ranges::max(quotient.row_error) == 0) quotient.row_error = std::vector<double>();
  quotient.initial_error = start_by_blocks(chain, partition.block, 0, quotient.initial);
  update_distortion(quotient, job);
  return quotient;
}

}  // namespace

LetterChain lumped(const LetterChain& chain, const support::Job& job) {
  bool inexact = false;
  LetterChain quotient = quotient_by(chain, bisimulation(chain, kDroppedBits, job), inexact, job);
  if (!inexact || quotient.distortion <= 2 * chain.distortion + kMostDistortionOfMerges) return quotient;
  quotient = {};
  return quotient_by(chain, bisimulation(chain, 0, job), inexact, job);
}

std::uint64_t fingerprint(const LetterChain& chain) {
  std::uint64_t sum = 0;
  for (State state = 0; state < chain.graph.states(); ++state) {
    for (Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge) {
      const std::uint64_t letters =
          support::mix(support::mix(1, chain.letter[state]), chain.letter[chain.graph.target[edge]]);
      sum += support::mix(letters, rounded(chain.probability[edge]));
    }
  }
  for (const Mass& start : chain.initial) {
    sum += support::mix(support::mix(2, chain.letter[start.state]), rounded(start.probability));
  }
  return sum;
}

std::optional<double> joint_distortion(const LetterChain& first, const LetterChain& second,
                                       const support::Job& job) {
  if (first == second) return first.distortion;
  job.claim(std::size_t{32} * (first.graph.edges() + second.graph.edges()));
  LetterChain both = first;
  const State offset = first.graph.states();
  for (State state = 0; state < second.graph.states(); ++state) {
    for (const State target : second.graph.successors(state)) both.graph.target.push_back(target + offset);
    both.graph.close_row();
  }
  both.probability.insert(both.probability.end(), second.probability.begin(), second.probability.end());
  both.letter.insert(both.letter.end(), second.letter.begin(), second.letter.end());
  if (!both.row_error.empty()) both.row_error.resize(both.graph.states());
  for (State state = 0; state < second.graph.states(); ++state)
    both.raise_error(state + offset, second.error_of(state), job);

  // The quotient must be `first` itself, so two of its states that lumping kept apart must not meet here.
  Partition partition = bisimulation(both, kDroppedBits, job);
  if (partition.representative.size() < offset) partition = bisimulation(both, 0, job);
  if (partition.representative.size() != offset || partition.representative.back() >= offset) return {};
  Distribution start;
  const double start_error = start_by_blocks(second, partition.block, offset, start);
  const auto agree = [](const Mass& left, const Mass& right) {
    return left.state == right.state && rounded(left.probability) == rounded(right.probability);
  };
  if (!std::equal(start.begin(), start.end(), first.initial.begin(), first.initial.end(), agree)) return {};
  both.initial_error = std::max(first.initial_error, start_error + row_distance(start, first.initial));
  bool inexact = false;
  return quotient_by(both, partition, inexact, job).distortion;
}

}  // namespace probspec::model
