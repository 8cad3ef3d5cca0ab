// Ctrl-C.
#pragma once

#include "probspec/context.hpp"

namespace probspec::cli {

/// From now on Ctrl-C interrupts the context, which must last as long as the process. Should the stop hang,
/// another Ctrl-C a few seconds later ends the process.
void catch_interrupts(Context& context);
bool was_interrupted();

}  // namespace probspec::cli
