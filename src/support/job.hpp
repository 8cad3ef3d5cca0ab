// The inside of a Context: stopping at limits, warnings, progress and parallel loops.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "probspec/context.hpp"
#include "probspec/error.hpp"

namespace probspec::support {

/// All members may be called from several threads at once.
class Job {
 public:
  explicit Job(ContextOptions options = {});
  ~Job();
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// Throws Stopped once a limit is reached. It costs one load: call it in every loop that may run long.
  void poll() const {
    if (stop_.load(std::memory_order_relaxed) != kRunning) throw_stopped();
  }
  /// The stop lasts, and the first reason stands. Safe in a signal handler.
  void stop(StopReason reason) noexcept;

  /// Throws Stopped if so many further bytes would pass the memory limit. Free below a megabyte.
  void claim(std::size_t bytes) const {
    if (bytes >= kSmallBytes && !fits(bytes)) throw Stopped(StopReason::memory);
  }
  bool fits(std::size_t bytes) const;
  /// Reserves space for `extra` more items, as push_back would, but within the memory limit.
  template <class Container>
  [[gnu::always_inline]] void grow(Container& items, std::size_t extra = 1) const {
    if (items.size() + extra > items.capacity()) [[unlikely]]
      enlarge(items, extra);
  }
  /// A vector of `count` items, within the memory limit.
  template <class T>
  std::vector<T> filled(std::size_t count, const T& value = T()) const {
    poll();
    claim(count * sizeof(T));
    return std::vector<T>(count, value);
  }

  /// Of the warnings that share a non-empty `once_key`, only the first is given. So are equal texts.
  void warn(const std::string& text, std::string_view once_key = {});
  std::vector<std::string> warnings() const;

  void begin_phase(std::string phase, std::uint64_t total = 0, int size = 0);
  void advance(std::uint64_t items = 1) { done_.fetch_add(items, std::memory_order_relaxed); }
  /// Corrects the phase's total: so many items are still to come.
  void expect(std::uint64_t items);
  void report_margin(double margin);
  double seconds() const;

  unsigned threads() const;
  /// Calls `body(index, worker)` for each index below `count`, handing them out in rising order. No two
  /// calls of one loop run at once with the same `worker`, which is below threads(). Of several exceptions
  /// the one of the least index is thrown, so errors do not depend on timing.
  void for_each(std::size_t count, const std::function<void(std::size_t, unsigned)>& body);

 private:
  friend class Grace;

  static constexpr int kRunning = -1;
  static constexpr std::size_t kSmallBytes = std::size_t{1} << 20;
  struct State;

  template <class Container>
  [[gnu::noinline]] void enlarge(Container& items, std::size_t extra) const {
    claim(std::max(items.size(), extra) * sizeof(typename Container::value_type));
    items.reserve(std::max(items.size() + extra, 2 * items.capacity()));
  }
  [[noreturn]] void throw_stopped() const;
  void watch();
  void grant_grace(double seconds);
  void end_grace() noexcept;

  std::atomic<int> stop_{kRunning};
  std::unique_ptr<State> state_;
  alignas(64) std::atomic<std::uint64_t> done_{0};  // Off the cache line that poll() reads.
};

/// Lifts a stop for at most so long, so that what was found so far can be verified. A new stop ends the grace
/// at once. The end of its scope brings back the stop and the limits, so later calls find the job stopped.
class Grace {
 public:
  Grace(Job& job, double seconds) : job_(job) { job.grant_grace(seconds); }
  ~Grace() { job_.end_grace(); }
  Grace(const Grace&) = delete;
  Grace& operator=(const Grace&) = delete;

 private:
  Job& job_;
};

/// Runs `work`, and returns the limit that stopped it, if any did.
template <class Work>
std::optional<StopReason> until_stopped(Work work) {
  try {
    work();
    return std::nullopt;
  } catch (const Stopped& stopped) {
    return stopped.reason();
  } catch (const std::bad_alloc&) {
    return StopReason::memory;
  }
}

}  // namespace probspec::support
