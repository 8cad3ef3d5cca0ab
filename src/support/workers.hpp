// Parallel loops on oneTBB, whose headers stay in one file.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace probspec::support {

class Workers {
 public:
  /// At most `threads` threads, and no more than there are cores; 0 means every core.
  explicit Workers(unsigned threads);
  ~Workers();

  unsigned count() const { return count_; }
  /// See Job::for_each.
  void for_each(std::size_t count, const std::function<void(std::size_t, unsigned)>& body);

 private:
  struct Arena;

  unsigned count_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace probspec::support
