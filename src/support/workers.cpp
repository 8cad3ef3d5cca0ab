#include "support/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace probspec::support {

namespace {

unsigned usable_threads(unsigned wanted) {
  if (wanted == 1) return 1;  // Spares oneTBB's start-up.
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  return wanted == 0 ? cores : std::min(wanted, cores);
}

/// Hands out indices in rising order, so that all below a failed one have been started.
class Loop {
 public:
  Loop(std::size_t count, const std::function<void(std::size_t, unsigned)>& body)
      : count_(count), body_(body) {}

  void work(unsigned worker) {
    for (std::size_t index = next_++; index < count_; index = next_++) {
      try {
        body_(index, worker);
      } catch (...) {
        next_ = count_;
        const std::lock_guard lock(mutex_);
        if (!failure_ || index < failed_index_) {
          failure_ = std::current_exception();
          failed_index_ = index;
        }
      }
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::size_t count_;
  const std::function<void(std::size_t, unsigned)>& body_;
  std::atomic<std::size_t> next_{0};
  std::mutex mutex_;
  std::exception_ptr failure_;
  std::size_t failed_index_ = 0;
};

}  // namespace

struct Workers::Arena {
  tbb::task_arena arena;
};

Workers::Workers(unsigned threads) : count_(usable_threads(threads)) {
  if (count_ > 1) arena_ = std::make_unique<Arena>(Arena{tbb::task_arena(static_cast<int>(count_))});
}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, const std::function<void(std::size_t, unsigned)>& body) {
  if (count_ == 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) body(index, 0);
    return;
  }
  Loop loop(count, body);
  const auto workers = static_cast<unsigned>(std::min<std::size_t>(count_, count));
#ifdef __SANITIZE_THREAD__
  // The thread sanitizer cannot see how a prebuilt oneTBB hands work over, so plain threads stand in.
  std::vector<std::jthread> threads;
  for (unsigned worker = 0; worker < workers; ++worker)
    threads.emplace_back([&loop, worker] { loop.work(worker); });
  threads.clear();
#else
  arena_->arena.execute([&] {
    // A thread that waits in a nested loop must not pick up work of the outer one.
    tbb::this_task_arena::isolate([&] {
      tbb::task_group group;
      for (unsigned worker = 1; worker < workers; ++worker) group.run([&loop, worker] { loop.work(worker); });
      loop.work(0);
      group.wait();
    });
  });
#endif
  loop.rethrow();
}

}  // namespace probspec::support
