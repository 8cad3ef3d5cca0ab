// What each command does, from its arguments to its exit status.
#pragma once

#include <string_view>

#include "arguments.hpp"
#include "terminal.hpp"

namespace probspec::cli {

[[noreturn]] void run_command(const Arguments& arguments, Terminal& terminal);

/// Reports bad usage or input. An error with a column and no file is shown in `formula`, if there is one.
[[noreturn]] void fail(Terminal& terminal, const InputError& error, bool json, std::string_view formula = {});

}  // namespace probspec::cli
