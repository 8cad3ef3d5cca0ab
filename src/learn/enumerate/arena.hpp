// The memory of a pool, which only grows. Faulting it in is much of the time to build a large pool, so it has
// huge pages, and one thread can fault them in while the others work.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory_resource>

#include "support/memory.hpp"

namespace probspec::learning {

class Arena final : private std::pmr::memory_resource {
 public:
  /// What fills whole cache lines is aligned to them, which the vector instructions of the log engine need.
  template <class T>
  T* allocate(std::size_t count) {
    constexpr std::size_t kCacheLine = 64;
    const std::size_t bytes = count * sizeof(T);
    void* memory = items_.allocate(bytes, bytes % kCacheLine == 0 ? kCacheLine : alignof(T));
    unused_ = static_cast<char*>(memory) + bytes;
    return static_cast<T*>(memory);
  }

  /// Faults in the memory that comes next. Other threads may use what is allocated meanwhile.
  void prepare_next() {
    constexpr std::ptrdiff_t kAhead = std::ptrdiff_t{1} << 21;
    if (block_end_ - block_ < 2 * kAhead || prepared_ - unused_ >= kAhead || prepared_ == block_end_) return;
    char* from = std::max(prepared_, unused_);
    prepared_ = from + std::min(kAhead, block_end_ - from);
    support::fault_in(from, static_cast<std::size_t>(prepared_ - from));
  }

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    prepared_ = block_ = static_cast<char*>(std::pmr::new_delete_resource()->allocate(bytes, alignment));
    block_end_ = block_ + bytes;
    support::prefer_huge_pages(block_, bytes);
    return block_;
  }
  void do_deallocate(void* memory, std::size_t bytes, std::size_t alignment) override {
    std::pmr::new_delete_resource()->deallocate(memory, bytes, alignment);
  }
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  // All four point into the newest block.
  char* block_ = nullptr;
  char* unused_ = nullptr;
  char* prepared_ = nullptr;
  char* block_end_ = nullptr;
  std::pmr::monotonic_buffer_resource items_{this};
};

}  // namespace probspec::learning
