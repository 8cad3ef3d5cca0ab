#include "model/partition.hpp"

#include <algorithm>
#include <cassert>
#include <limits>
#include <numeric>
#include <span>

#include "support/hash.hpp"

namespace probspec::model {

namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
constexpr std::size_t kVisitsPerEdge = 200;

/// Numbers distinct signatures from 0.
class Groups {
 public:
  void clear() {
    words_.clear();
    ends_.assign(1, 0);
    slots_.assign(4, kNone);
  }
  /// Where the next signature is written.
  std::vector<std::uint32_t>& words() { return words_; }
  std::uint32_t count() const { return static_cast<std::uint32_t>(ends_.size() - 1); }

  std::uint32_t intern(const support::Job& job) {
    std::uint32_t& slot = find({words_.data() + ends_.back(), words_.size() - ends_.back()});
    if (slot != kNone) {
      words_.resize(ends_.back());
      return slot;
    }
    slot = count();
    job.grow(ends_);
    ends_.push_back(words_.size());
    if (2 * ends_.size() > slots_.size()) {
      job.claim(4 * slots_.size() * sizeof(kNone));
      slots_.assign(4 * slots_.size(), kNone);
      for (std::uint32_t group = 0; group < count(); ++group) {
        job.poll();
        find(key(group)) = group;
      }
    }
    return count() - 1;
  }

 private:
  std::span<const std::uint32_t> key(std::uint32_t group) const {
    return {words_.data() + ends_[group], ends_[group + 1] - ends_[group]};
  }
  std::uint32_t& find(std::span<const std::uint32_t> wanted) {
    for (std::uint64_t hash = support::hash_words(wanted);; ++hash) {
      std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == kNone) return slot;
      const auto known = key(slot);
      // With a predicate it is a loop, which for so few words is quicker than a call of memcmp.
      if (std::equal(known.begin(), known.end(), wanted.begin(), wanted.end(), std::equal_to())) return slot;
    }
  }

  std::vector<std::uint32_t> words_;
  std::vector<std::size_t> ends_;
  std::vector<std::uint32_t> slots_;
};

class Refiner {
 public:
  Refiner(const Graph& graph, const support::Job& job)
      : graph_(graph),
        job_(job),
        predecessors_(reversed(graph, job)),
        block_(job.filled<Block>(graph.states())),
        states_(job.filled<State>(graph.states())),
        place_(job.filled<std::uint32_t>(graph.states())) {
    std::iota(states_.begin(), states_.end(), 0);
    std::iota(place_.begin(), place_.end(), 0);
    ranges_.push_back({0, 0, graph.states()});
  }

  std::vector<Block> refined(const std::vector<std::uint32_t>& colours, const Signature& signature) {
    split(0, [&](State state, const std::vector<Block>&, std::vector<std::uint32_t>& words) {
      words.push_back(colours[state]);
    });
    waiting_.clear();
    for (Block block = 0; block < ranges_.size(); ++block) {
      ranges_[block].stale = ranges_[block].begin;
      waiting_.push_back(block);
    }
    std::vector<Block> round;
    while (!waiting_.empty()) {
      round.swap(waiting_);
      waiting_.clear();
      for (const Block block : round) split(block, signature);
      if (visits_ > kVisitsPerEdge * graph_.edges()) {
        std::iota(block_.begin(), block_.end(), 0);
        break;
      }
    }
    return std::move(block_);
  }

 private:
  /// The states of a block; those from `stale` on have a successor that has moved since the block's last
  /// split.
  struct Range {
    std::uint32_t begin, stale, end;
  };

  // The states that are not stale still share their old signature, which names no new block. Every stale
  // state's does, so the former make one part without being looked at.
  void split(Block block, const Signature& signature) {
    const Range range = ranges_[block];
    ranges_[block].stale = range.end;
    assert(range.begin <= range.stale && range.stale <= range.end);
    if (range.end - range.begin <= 1) return;
    sort_stale_states(range, signature);

    std::size_t largest = 0;
    for (std::size_t part = 1; part + 1 < part_starts_.size(); ++part) {
      if (part_starts_[part + 1] - part_starts_[part] > part_starts_[largest + 1] - part_starts_[largest])
        largest = part;
    }
    moved_.clear();
    for (std::size_t part = 0; part + 1 < part_starts_.size(); ++part) {
      const Range piece{part_starts_[part], part_starts_[part + 1], part_starts_[part + 1]};
      if (part == largest) {
        ranges_[block] = piece;
      } else if (piece.begin < piece.end) {
        job_.grow(moved_, piece.end - piece.begin);
        for (std::uint32_t at = piece.begin; at < piece.end; ++at) {
          block_[states_[at]] = static_cast<Block>(ranges_.size());
          moved_.push_back(states_[at]);
        }
        job_.grow(ranges_);
        ranges_.push_back(piece);
      }
    }
    for (const State state : moved_) {
      job_.poll();
      for (const State predecessor : predecessors_.successors(state)) mark_stale(predecessor);
    }
  }

  /// Leaves in `part_starts_` where each part begins, and where the last ends.
  void sort_stale_states(const Range& range, const Signature& signature) {
    if (range.end - range.stale == 1) {  // It has none to be compared with.
      part_starts_.assign({range.begin, range.stale, range.end});
      return;
    }
    groups_.clear();
    group_.clear();
    moved_.clear();
    job_.grow(group_, range.end - range.stale);
    job_.grow(moved_, range.end - range.stale);
    moved_.assign(states_.begin() + range.stale, states_.begin() + range.end);
    for (const State state : moved_) {
      job_.poll();
      const std::size_t degree = graph_.end(state) - graph_.begin(state);
      visits_ += degree;
      job_.grow(groups_.words(), 3 * degree);
      signature(state, block_, groups_.words());
      group_.push_back(groups_.intern(job_));
    }
    part_starts_.assign(groups_.count() + std::size_t{2}, 0);
    part_starts_[0] = range.begin;
    for (const std::uint32_t group : group_) ++part_starts_[group + 1];
    part_starts_[1] += range.stale;
    std::partial_sum(part_starts_.begin() + 1, part_starts_.end(), part_starts_.begin() + 1);
    for (std::size_t at = moved_.size(); at-- > 0;) {
      place_[moved_[at]] = --part_starts_[group_[at] + 1];
      states_[place_[moved_[at]]] = moved_[at];
    }
  }

  void mark_stale(State state) {
    Range& range = ranges_[block_[state]];
    if (range.end - range.begin == 1 || place_[state] >= range.stale) return;
    if (range.stale == range.end) waiting_.push_back(block_[state]);
    const State displaced = states_[--range.stale];
    std::swap(states_[place_[state]], states_[range.stale]);
    std::swap(place_[state], place_[displaced]);
  }

  const Graph& graph_;
  const support::Job& job_;
  Graph predecessors_;
  std::vector<Block> block_;
  std::vector<State> states_;
  std::vector<std::uint32_t> place_;
  std::vector<Range> ranges_;
  std::vector<Block> waiting_;
  std::size_t visits_ = 0;

  Groups groups_;
  std::vector<std::uint32_t> group_;
  std::vector<std::uint32_t> part_starts_;
  std::vector<State> moved_;
};

}  // namespace

Partition refine(const Graph& graph, const std::vector<std::uint32_t>& colours, const Signature& signature,
                 const support::Job& job) {
  Partition partition{Refiner(graph, job).refined(colours, signature), {}};
  auto renamed = job.filled<Block>(graph.states(), kNone);
  for (State state = 0; state < graph.states(); ++state) {
    Block& name = renamed[partition.block[state]];
    if (name == kNone) {
      name = static_cast<Block>(partition.representative.size());
      job.grow(partition.representative);
      partition.representative.push_back(state);
    }
    partition.block[state] = name;
  }
  return partition;
}

}  // namespace probspec::model
