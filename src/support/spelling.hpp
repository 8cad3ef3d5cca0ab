// Suggestions for mistyped names.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace probspec::support {

/// The name that takes the fewest edits, letter case aside; the first of equals. None if `names` is empty.
std::optional<std::string> nearest_name(std::string_view typed, const std::vector<std::string>& names);

}  // namespace probspec::support
