#include "support/memory.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace probspec::support {

namespace {

using Buffer = std::array<char, 4096>;

// Allocates nothing, as it also runs when memory is short.
std::string_view read_small_file(const char* path, Buffer& buffer) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  const ssize_t length = read(file, buffer.data(), buffer.size());
  close(file);
  return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(length, 0))};
}

std::size_t number_or(std::string_view text, std::size_t fallback) {
  std::from_chars(text.data(), text.data() + text.size(), fallback);
  return fallback;
}

std::size_t page_size() {
  return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

// A limit may be set on the process's own group or on any above it.
std::size_t group_limit(const std::string& root, std::string_view group, const char* file) {
  std::size_t limit = std::numeric_limits<std::size_t>::max();
  Buffer buffer;
  while (true) {
    const std::string path = root + std::string(group) + file;
    limit = std::min(limit, number_or(read_small_file(path.c_str(), buffer), limit));
    const std::size_t slash = group.rfind('/');
    if (slash == std::string_view::npos) return limit;
    group = group.substr(0, slash);
  }
}

std::string_view group_after(std::string_view groups, std::string_view marker) {
  const std::size_t at = groups.find(marker);
  if (at == std::string_view::npos) return {};
  groups.remove_prefix(at + marker.size());
  return groups.substr(0, groups.find('\n'));
}

}  // namespace

std::size_t resident_memory() {
  Buffer buffer;
  const std::string_view pages = read_small_file("/proc/self/statm", buffer);
  return number_or(pages.substr(pages.find(' ') + 1), 0) * page_size();
}

std::size_t usable_memory() {
  Buffer buffer;
  const std::string_view groups = read_small_file("/proc/self/cgroup", buffer);
  return std::min(
      {static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_size(),
       group_limit("/sys/fs/cgroup", group_after(groups, "0::"), "/memory.max"),
       group_limit("/sys/fs/cgroup/memory", group_after(groups, ":memory:"), "/memory.limit_in_bytes")});
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  if (bytes < 2 * kHugePage) return;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % kHugePage;
  madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

void fault_in([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  const std::size_t before =
      reinterpret_cast<std::uintptr_t>(memory) % static_cast<std::size_t>(getpagesize());
  madvise(static_cast<char*>(memory) - before, bytes + before, MADV_POPULATE_WRITE);
#endif
}

}  // namespace probspec::support
