// From files, constants and further labels to chains.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/chain.hpp"
#include "probspec/load.hpp"
#include "support/job.hpp"

namespace probspec::formats {

/// Files that share their constants: a class of a sample.
struct FileGroup {
  Paths files;
  Definitions constants;  ///< Beside those of the options, which they override.
  std::string models;     ///< Such as "positive model", for errors.
};

/// By group: a chain for each file and each value of the ranges that its model has, in that order. The files
/// are read in parallel, and warnings follow their order.
std::vector<std::vector<model::Chain>> load_groups(const std::vector<FileGroup>& groups,
                                                   const LoadOptions& options, support::Job& job);

std::shared_ptr<const model::Mdp> load_mdp(const std::filesystem::path& file, const LoadOptions& options,
                                           support::Job& job);

/// Short and distinct: the file's name, and where that repeats, the constants or folders that differ.
std::vector<std::string> unique_names(const std::vector<const model::Chain*>& chains);

}  // namespace probspec::formats
