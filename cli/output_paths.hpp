// Looks at the files to be written, so that a slip in a path does not come to light after an hour's search.
#pragma once

#include "arguments.hpp"

namespace probspec::cli {

/// Throws InputError if one cannot be written, is one of the inputs, or is named twice.
void check_output_paths(const Arguments& arguments);

}  // namespace probspec::cli
