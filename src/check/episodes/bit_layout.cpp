#include "check/episodes/bit_layout.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>
#include <utility>

namespace probspec::checking {

namespace {

constexpr std::size_t kWordBits = 64;
constexpr std::size_t kRowBits = kWordBits * kLanes;

void add_rows(BitLayout& layout, std::size_t count) {
  RowMasks gap;
  gap.last.lane.fill(~std::uint64_t{0});
  layout.rows.resize(layout.rows.size() + count, gap);
}

/// Makes the rows that were added since the last call a log.
void close_log(BitLayout& layout) {
  BitLayout::LogRows log{layout.logs.empty() ? 0 : layout.logs.back().end,
                         static_cast<std::uint32_t>(layout.rows.size()), 0};
  layout.uncounted.resize(log.end);
  for (std::uint32_t row = log.end; row-- > log.begin;) {
    layout.uncounted[row] = static_cast<std::uint32_t>(log.episodes);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      log.episodes += std::popcount(layout.rows[row].first.lane[lane]) * layout.rows[row].weight.lane[lane];
  }
  layout.logs.push_back(log);
}

/// The filled part of one lane.
struct LaneEnd {
  std::size_t bits = 0;
  std::uint32_t weight = 0;  // Of the episode that was laid last.

  /// Where the next episode can begin: the first steps within one word must have one weight.
  std::size_t place_for(std::size_t length, std::uint32_t next_weight) const {
    const std::size_t next_word = (bits + kWordBits - 1) / kWordBits * kWordBits;
    return next_weight == weight || bits + length > next_word ? bits : next_word + 1 - length;
  }
};

}  // namespace

StepLayout::StepLayout(std::span<const model::LetterLog> of_logs, const support::Job& job) {
  const model::Letter filler = of_logs.front().letter.back();
  for (const model::LetterLog& log : of_logs) {
    auto order = job.filled<std::uint32_t>(log.words());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::uint32_t left, std::uint32_t right) {
      return std::pair(log.weight[right], log.word(left).size()) <
             std::pair(log.weight[left], log.word(right).size());
    });
    const std::size_t first_row = rows.size();
    std::array<LaneEnd, kLanes> ends;
    for (const std::uint32_t index : order) {
      job.poll();
      const std::span<const model::Letter> word = log.word(index);
      const auto place = [&](const LaneEnd& end) { return end.place_for(word.size(), log.weight[index]); };
      const auto lane = static_cast<std::size_t>(std::ranges::min_element(ends, {}, place) - ends.begin());
      const std::size_t begin = place(ends[lane]);
      ends[lane] = {begin + word.size(), log.weight[index]};
      const std::size_t top_row = first_row + (ends[lane].bits - 1) / kWordBits;
      if (top_row >= rows.size()) {  // One long episode fills a single lane, but takes whole rows.
        const std::size_t more = top_row + 1 - rows.size();
        job.grow(rows, more);
        add_rows(*this, more);
        job.grow(letter, more * kRowBits);
        letter.resize(rows.size() * kRowBits, filler);
      }
      for (std::size_t at = begin; at < ends[lane].bits; ++at) {
        const std::size_t row = first_row + at / kWordBits;
        letter[row * kRowBits + lane * kWordBits + at % kWordBits] = word[ends[lane].bits - 1 - at];
        if (at > begin) rows[row].last.lane[lane] &= ~(std::uint64_t{1} << at % kWordBits);
      }
      assert(rows[top_row].first.lane[lane] == 0 || rows[top_row].weight.lane[lane] == log.weight[index]);
      rows[top_row].first.lane[lane] |= std::uint64_t{1} << (ends[lane].bits - 1) % kWordBits;
      rows[top_row].weight.lane[lane] = log.weight[index];
    }
    close_log(*this);
    assert(logs.back().episodes == log.episodes());
  }
}

EpisodeLayout::EpisodeLayout(const StepLayout& steps) {
  const auto weight_of = [&](const Gather& gather) {
    return steps.rows[gather.word / kLanes].weight.lane[gather.word % kLanes];
  };
  for (const LogRows& log : steps.logs) {
    const std::size_t first_gather = gathers.size();
    for (std::uint32_t word = log.begin * kLanes; word < log.end * kLanes; ++word) {
      if (const std::uint64_t mask = steps.rows[word / kLanes].first.lane[word % kLanes]; mask != 0)
        gathers.push_back({mask, word, 0});
    }
    const std::span<Gather> own = std::span(gathers).subspan(first_gather);
    std::ranges::stable_sort(own, std::greater(), weight_of);
    std::size_t bit = rows.size() * kRowBits;
    std::uint64_t weight = 0;
    for (Gather& gather : own) {
      const auto count = static_cast<std::size_t>(std::popcount(gather.mask));
      if (std::exchange(weight, weight_of(gather)) != weight_of(gather) ||
          bit % kWordBits + count > kWordBits)
        bit = (bit + kWordBits - 1) / kWordBits * kWordBits;
      if (bit >= rows.size() * kRowBits) add_rows(*this, 1);
      gather.bit = static_cast<std::uint32_t>(bit);
      const std::size_t lane = bit / kWordBits % kLanes;
      rows.back().first.lane[lane] |= ~std::uint64_t{0} >> (kWordBits - count) << bit % kWordBits;
      rows.back().weight.lane[lane] = weight;
      bit += count;
    }
    close_log(*this);
    assert(logs.back().episodes == log.episodes);
  }
}

}  // namespace probspec::checking
