// Finds which of many conditions hold in a state, without trying them all.
//
// Each clause of a condition is an entry. A node of the index sorts its entries into buckets by the value of
// one variable. An entry goes into a bucket only if it cannot hold for a value outside it; the others stay in
// a further node that is visited whatever the value. So no entry is copied, and none that holds is missed.
// Every entry that is reached is then tested in full.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/language/machine.hpp"

namespace probspec::formats::language {

class GuardIndex {
 public:
  /// The conditions are numbered from `first`.
  GuardIndex(std::span<const TermId> conditions, std::uint32_t first, Machine& machine,
             const support::Job& job);

  /// Appends, in rising order, those that hold in the machine's state.
  void find(Machine& machine, std::vector<std::uint32_t>& found) const;

 private:
  class Builder;
  static constexpr std::uint32_t kEnd = ~std::uint32_t{0};

  struct Entry {
    BitTest test;  // The first; often the only one.
    std::uint32_t clause = 0;
    std::uint32_t more_tests = 0;  // In `tests_`, up to `tests_end`.
    std::uint32_t tests_end = 0;
  };
  struct Clause {
    std::uint32_t condition = 0;
    Address rest = kNoCode;
  };
  struct Node {
    std::uint64_t mask = 0;
    std::uint64_t base = 0;
    std::uint32_t word = 0;
    std::uint32_t shift = 0;  // A value's bucket is ((word & mask) - base) >> shift.
    bool is_leaf = true;
    std::uint32_t begin = 0;  // In `entries_` for a leaf, and else in `buckets_`.
    std::uint32_t count = 0;
    std::uint32_t next = kEnd;  // Where to go on after a leaf, or for a value that has no bucket.
  };

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> buckets_;
  std::vector<Entry> entries_;
  std::vector<BitTest> tests_;
  std::vector<Clause> clauses_;
};

}  // namespace probspec::formats::language
