// The labels of a log that come from Boolean columns.
//
// Each file is read by itself, so one column can be such a flag in one log, and in another be spelled in
// another case, or be a variable because it holds a 2 or an option names it. It must still mean the same in
// all.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "model/log.hpp"
#include "probspec/chain.hpp"

namespace probspec::api {

/// The index among the log's labels of the flag with this heading, in any spelling.
std::optional<std::uint32_t> find_flag(const model::Log& log, const std::string& name);

/// Whether it is a flag of any log among the chains.
bool is_flag(std::span<const Chain> chains, const std::string& name);

/// The log's variable of this name, unless it has a label that takes the name.
const model::LogVariable* variable_in_place_of_flag(const model::Log& log, const std::string& name);

/// Whether all its values are 0, 1 or missing.
bool is_two_valued(const model::LogVariable& variable);

}  // namespace probspec::api
