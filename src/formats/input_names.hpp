// What the chains and logs of one call are called.
#pragma once

#include <string>
#include <vector>

#include "formats/loader.hpp"

namespace probspec::formats {

/// Such as "cases.csv [Age>=70]".
std::string with_selection(const std::string& name, const model::Log& log);
/// Sets each LoadedInput::name.
void give_names(std::vector<std::vector<LoadedInput>>& groups);

}  // namespace probspec::formats
