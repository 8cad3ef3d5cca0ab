// The readers of the formats that list a chain. Each leaves the chain's `path` to the caller.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/archive.hpp"
#include "formats/source.hpp"
#include "model/chain.hpp"
#include "support/job.hpp"

namespace probspec::formats {

/// A .tra file with the .lab and .sta beside it, or a .pexp file, which holds all three.
struct ExplicitFiles {
  Source transitions;
  std::optional<Source> labels;
  std::optional<Source> states;
};

/// In PRISM's dialect or Storm's, as each file shows.
model::Chain read_explicit(const ExplicitFiles& files, support::Job& job);
model::Chain read_drn(const Source& source, support::Job& job);
model::Chain read_umb(const std::vector<Member>& members, const std::string& path, support::Job& job);

}  // namespace probspec::formats
