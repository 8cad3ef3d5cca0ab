// Options as their user would type them.
#pragma once

#include <string>

#include "probspec/learn.hpp"
#include "probspec/options.hpp"

namespace probspec::report {

/// The bounds, and all else that the command takes and that differs from the default: as flags, or as
/// Python's keywords.
std::string options_text(const LearnOptions& options, Option::Use command, bool keywords);

/// A message of ours about the result, with its flags as Python's keywords if these are wanted.
std::string respelled(const std::string& message, const Result& result, bool keywords);

}  // namespace probspec::report
