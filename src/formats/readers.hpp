// The readers of all formats that list a model, for the fuzzer.
#pragma once

#include "formats/explicit/readers.hpp"
#include "formats/umb/read_umb.hpp"

namespace probspec::formats {

inline model::Chain read_explicit(const ExplicitFiles& files, support::Job& job) {
  return *read_explicit(files, {}, job).chain;
}

}  // namespace probspec::formats
