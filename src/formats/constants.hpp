// Values for open constants, as the user gives them: "N=5,p=0:0.1:0.3".
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "probspec/chain.hpp"

namespace probspec::formats {

/// The most chains that ranges may make of one model.
constexpr std::size_t kMaxAssignments = 100'000;

Definitions split_constants(std::string_view text);

/// Refuses a malformed name or range, an empty value, and a name given twice.
void check_constants(const Definitions& constants);

/// Every way to give each constant one value of its range; the last constant changes fastest.
std::vector<Definitions> assignments(const Definitions& constants);

}  // namespace probspec::formats
