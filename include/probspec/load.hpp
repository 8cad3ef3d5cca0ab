// Reading and writing model files.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "probspec/chain.hpp"
#include "probspec/context.hpp"
#include "probspec/mdp.hpp"

namespace probspec {

using Paths = std::vector<std::filesystem::path>;

struct LoadOptions {
  Definitions constants;                     ///< A value may be one of PRISM's ranges, "2:4" or "0:0.1:0.3".
  Definitions labels;                        ///< Further labels, as PRISM expressions.
  std::optional<std::filesystem::path> env;  ///< An MDP; every path is then a policy for it.
};

struct SampleOptions {
  LoadOptions load;
  Definitions pos_constants;
  Definitions neg_constants;
};

struct Sample {
  std::vector<Chain> pos;
  std::vector<Chain> neg;
};

/// Splits "N=5,p=0:0.1:0.3".
Definitions parse_constants(std::string_view text);

/// One chain from one file.
Chain load(const std::filesystem::path& file, const LoadOptions& options, Context& context);
/// A chain for each file, each file of a folder, and each value of a range, under unique names.
std::vector<Chain> load_all(const Paths& paths, const LoadOptions& options, Context& context);
Sample load_sample(const Paths& pos, const Paths& neg, const SampleOptions& options, Context& context);
/// From the files pos* and neg*, or the subfolders pos/ and neg/.
Sample load_sample(const std::filesystem::path& folder, const SampleOptions& options, Context& context);
Mdp load_mdp(const std::filesystem::path& file, const LoadOptions& options, Context& context);

/// Writes the format that the extension names, whole or not at all. Returns the files written.
Paths convert(const Chain& chain, const std::filesystem::path& out, Context& context);

/// Writes a text file whole or not at all.
void save_text(const std::filesystem::path& out, std::string_view text);

}  // namespace probspec
