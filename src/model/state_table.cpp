#include "model/state_table.hpp"

#include "support/memory.hpp"

namespace probspec::model {

// A slot's place is the high bits of its hash, so this reads and writes in order and never looks at a state.
void StateTable::double_slots() {
  const std::size_t count = 2 * slots_.size();
  job_->claim(count * sizeof(Slot));
  std::vector<Slot> wider;
  wider.reserve(count);
  support::prefer_huge_pages(wider.data(), count * sizeof(Slot));
  wider.resize(count);
  --shift_;
  for (const Slot slot : slots_) {
    if (slot.state == kFree) continue;
    job_->poll();
    std::size_t at = slot.hash >> shift_;
    while (wider[at].state != kFree) at = (at + 1) & (count - 1);
    wider[at] = slot;
  }
  slots_ = std::move(wider);
}

}  // namespace probspec::model
