#include "model/lumping.hpp"

#include <algorithm>
#include <bit>

#include "model/partition.hpp"
#include "support/hash.hpp"

namespace probspec::model {

namespace {

using Distribution = std::vector<Mass>;

std::uint64_t rounded(double probability) {
  constexpr int kDroppedBits = 8;
  return (std::bit_cast<std::uint64_t>(probability) + (1U << (kDroppedBits - 1))) >> kDroppedBits;
}

void row_by_blocks(const LetterChain& chain, State state, const std::vector<Block>& block,
                   Distribution& row) {
  row.clear();
  for (Edge edge = chain.graph.begin(state); edge < chain.graph.end(state); ++edge) {
    row.push_back({block[chain.graph.target[edge]], chain.probability[edge]});
  }
  merge_by_state(row);
}

Distribution start_by_blocks(Distribution initial, const std::vector<Block>& block, State offset = 0) {
  for (Mass& start : initial) start.state = block[start.state + offset];
  merge_by_state(initial);
  return initial;
}

Partition bisimulation(const LetterChain& chain, const support::Job& job) {
  Distribution row;
  const auto signature = [&](State state, const std::vector<Block>& block,
                             std::vector<std::uint32_t>& words) {
    row_by_blocks(chain, state, block, row);
    for (const Mass& entry : row) {
      words.push_back(entry.state);
      if (row.size() == 1) return;
      const std::uint64_t bits = rounded(entry.probability);
      words.push_back(static_cast<std::uint32_t>(bits));
      words.push_back(static_cast<std::uint32_t>(bits >> 32));
    }
  };
  return refine(chain.graph, chain.letter, signature, job);
}

}  // namespace

LetterChain lumped(const LetterChain& chain, const support::Job& job) {
  const Partition partition = bisimulation(chain, job);
  LetterChain quotient;
  Distribution row;
  for (const State state : partition.representative) {
    job.poll();
    row_by_blocks(chain, state, partition.block, row);
    job.grow(quotient.graph.target, row.size());
    job.grow(quotient.probability, row.size());
    for (const Mass& entry : row) {
      quotient.graph.target.push_back(entry.state);
      quotient.probability.push_back(row.size() == 1 ? 1 : entry.probability);
    }
    quotient.graph.close_row();
    quotient.letter.push_back(chain.letter[state]);
  }
  quotient.initial = start_by_blocks(chain.initial, partition.block);
  return quotient;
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

bool bisimilar(const LetterChain& first, const LetterChain& second, const support::Job& job) {
  if (first == second) return true;
  job.claim(std::size_t{32} * (first.graph.edges() + second.graph.edges()));
  LetterChain both = first;
  const State offset = first.graph.states();
  for (State state = 0; state < second.graph.states(); ++state) {
    for (const State target : second.graph.successors(state)) both.graph.target.push_back(target + offset);
    both.graph.close_row();
  }
  both.probability.insert(both.probability.end(), second.probability.begin(), second.probability.end());
  both.letter.insert(both.letter.end(), second.letter.begin(), second.letter.end());
  const Partition partition = bisimulation(both, job);
  const Distribution left = start_by_blocks(first.initial, partition.block);
  const Distribution right = start_by_blocks(second.initial, partition.block, offset);
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), [](const Mass& a, const Mass& b) {
    return a.state == b.state && rounded(a.probability) == rounded(b.probability);
  });
}

}  // namespace probspec::model
