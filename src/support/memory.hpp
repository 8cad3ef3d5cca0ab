// What the system says about this process's memory.
#pragma once

#include <cstddef>

namespace probspec::support {

std::size_t resident_memory();
/// The least of the machine's memory and the limits of the process's cgroups.
std::size_t usable_memory();
/// Hands freed memory back to the system, so that resident_memory() falls.
void release_free_memory();
/// For a large block that is not yet written. Huge pages are quicker to fault in, and to read at random.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// Has the system back this memory now, rather than at the first write. Its contents stay.
void fault_in(void* memory, std::size_t bytes);

}  // namespace probspec::support
