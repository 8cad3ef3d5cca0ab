// One way to deal the given chains into a positive and a negative class.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "learn/reduced_sample.hpp"
#include "support/bitset.hpp"

namespace probspec::learning {

/// A member in one class, standing for all given chains of that class that reduce to it.
struct Instance {
  Member member;
  bool positive;
  int weight;  ///< How many they are.
};

using InstanceId = std::uint32_t;

struct Classes {
  /// Both go by given chain.
  Classes(std::span<const Member> member_of, const std::vector<bool>& positive);

  InstanceId size() const { return static_cast<InstanceId>(instances.size()); }
  const Instance& operator[](std::size_t id) const { return instances[id]; }
  /// Positive and negative instances in turn, since it takes one of each to close a gap.
  std::vector<InstanceId> alternating() const;

  std::vector<Instance> instances;
  support::Bitset positives;
  support::Bitset negatives;
  /// Given chains of opposite classes that reduce to the same member; each such pair costs an error.
  std::vector<std::pair<std::size_t, std::size_t>> equal_pairs;
};

}  // namespace probspec::learning
