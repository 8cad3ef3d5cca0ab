// Answers in plain English.
#pragma once

#include <cstddef>
#include <string>

#include "logic/specification.hpp"
#include "probspec/learn.hpp"

namespace probspec::logic {

/// `answer` is `specification` with all else filled in; its first `positives` chains are the good ones.
std::string to_english(const Specification& specification, const Answer& answer, std::size_t positives);

}  // namespace probspec::logic
