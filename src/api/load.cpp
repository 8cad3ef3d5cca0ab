#include "probspec/load.hpp"

#include <fmt/core.h>

#include "formats/constants.hpp"
#include "formats/file_names.hpp"
#include "formats/loader.hpp"

namespace probspec {

namespace {

std::vector<std::vector<Chain>> load_named(const std::vector<formats::FileGroup>& groups,
                                           const LoadOptions& options, Context& context) {
  std::vector<std::vector<model::Chain>> loaded = formats::load_groups(groups, options, context.job());
  std::vector<const model::Chain*> all;
  for (const auto& group : loaded) {
    for (const model::Chain& chain : group) all.push_back(&chain);
  }
  const std::vector<std::string> names = formats::unique_names(all);
  auto name = names.begin();
  std::vector<std::vector<Chain>> named;
  for (auto& group : loaded) {
    named.emplace_back();
    for (model::Chain& chain : group)
      named.back().emplace_back(std::make_shared<model::Chain>(std::move(chain)), *name++);
  }
  return named;
}

Sample load_classes(Paths pos, Paths neg, const SampleOptions& options, Context& context) {
  if (pos.empty() || neg.empty()) {
    throw InputError(fmt::format("there is no {} chain; each class needs one at least",
                                 pos.empty() ? "positive" : "negative"));
  }
  auto classes = load_named({{std::move(pos), options.pos_constants, "positive model"},
                             {std::move(neg), options.neg_constants, "negative model"}},
                            options.load, context);
  return {std::move(classes[0]), std::move(classes[1])};
}

}  // namespace

Definitions parse_constants(std::string_view text) {
  return formats::split_constants(text);
}

Chain load(const std::filesystem::path& file, const LoadOptions& options, Context& context) {
  formats::check_constants(options.constants);
  if (const std::size_t count = formats::assignments(options.constants).size(); count > 1) {
    throw InputError(
        fmt::format("the ranges of the constants make {} chains, but one is needed here; give each "
                    "constant one value",
                    count),
        file.string());
  }
  return load_named({{{file}}}, options, context)[0][0];
}

std::vector<Chain> load_all(const Paths& paths, const LoadOptions& options, Context& context) {
  Paths files = formats::FileFinder(options.env, context.job()).find(paths);
  if (files.empty()) throw InputError(options.env ? "no policy is given for the MDP" : "no model is given");
  return load_named({{std::move(files)}}, options, context)[0];
}

Sample load_sample(const Paths& pos, const Paths& neg, const SampleOptions& options, Context& context) {
  const formats::FileFinder finder(options.load.env, context.job());
  Paths pos_files = finder.find(pos);  // First, as the order of warnings follows that of the calls.
  return load_classes(std::move(pos_files), finder.find(neg), options, context);
}

Sample load_sample(const std::filesystem::path& folder, const SampleOptions& options, Context& context) {
  const formats::FileFinder finder(options.load.env, context.job());
  const auto find = [&](std::string_view side, std::string_view word) {
    Paths files = finder.find_side(folder, side);
    if (!files.empty()) return files;
    throw InputError(
        fmt::format("there is no {0} chain: the folder has no {1} named {2}* or in a subfolder {2}/", word,
                    finder.wanted(), side),
        folder.string());
  };
  Paths pos = find("pos", "positive");
  return load_classes(std::move(pos), find("neg", "negative"), options, context);
}

Mdp load_mdp(const std::filesystem::path& file, const LoadOptions& options, Context& context) {
  return {formats::load_mdp(file, options, context.job()), file.filename().string()};
}

}  // namespace probspec
