#include "learn/score/classes.hpp"

#include <algorithm>
#include <array>

namespace probspec::learning {

Classes::Classes(std::span<const Member> member_of, const std::vector<bool>& positive) {
  std::vector<std::array<std::vector<std::size_t>, 2>> chains_of(std::ranges::max(member_of) + 1);
  for (std::size_t chain = 0; chain < member_of.size(); ++chain)
    chains_of[member_of[chain]][positive[chain] ? 1 : 0].push_back(chain);
  for (Member member = 0; member < chains_of.size(); ++member) {
    const auto& [bad, good] = chains_of[member];
    if (!good.empty()) instances.push_back({member, true, static_cast<int>(good.size())});
    if (!bad.empty()) instances.push_back({member, false, static_cast<int>(bad.size())});
    for (std::size_t at = 0; at < std::min(good.size(), bad.size()); ++at)
      equal_pairs.emplace_back(good[at], bad[at]);
  }
  positives = negatives = support::Bitset(size());
  for (InstanceId id = 0; id < size(); ++id) (instances[id].positive ? positives : negatives).set(id);
}

std::vector<InstanceId> Classes::alternating() const {
  std::array<std::vector<InstanceId>, 2> sides;
  for (InstanceId id = 0; id < size(); ++id) sides[instances[id].positive ? 1 : 0].push_back(id);
  std::vector<InstanceId> order;
  for (std::size_t at = 0; order.size() < size(); ++at) {
    for (const std::vector<InstanceId>& side : sides) {
      if (at < side.size()) order.push_back(side[at]);
    }
  }
  return order;
}

}  // namespace probspec::learning
