// What the tests of formats share: a chain as one exact text, and the error that a call throws.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "common/scratch.hpp"
#include "model/chain.hpp"
#include "model/exact.hpp"
#include "probspec/load.hpp"

namespace probspec::testing {

using Files = std::vector<std::pair<std::string, std::string>>;

/// Such as "0>1:1/2 0>2:1/2 1>1:1 2>2:1".
inline std::string transitions_of(const Chain& chain) {
  const model::Chain& data = chain.data();
  const auto exact = model::exact_values(data.table, support::Job());
  std::string text;
  for (model::State state = 0; state < data.graph.states(); ++state) {
    for (model::Edge edge = data.graph.begin(state); edge < data.graph.end(state); ++edge) {
      if (edge > 0) text += ' ';
      text += std::to_string(state) + '>' + std::to_string(data.graph.target[edge]) + ':';
      text += exact[data.probability_id[edge]].get_str();
    }
  }
  return text;
}

/// Such as "0 2".
inline std::string states_with(const Chain& chain, const std::string& label) {
  const model::Label* found = chain.data().find_label(label);
  if (found == nullptr) return "no such label";
  std::string text;
  found->states.for_each(
      [&](std::size_t state) { text.append(text.empty() ? "" : " ").append(std::to_string(state)); });
  return text;
}

/// Writes the files into a new folder, and loads the first.
inline Chain load_files(const Files& files, const LoadOptions& options, Context& context) {
  const Scratch scratch;
  for (const auto& [name, bytes] : files) scratch.write(name, bytes);
  return load(scratch.folder() / files[0].first, options, context);
}

inline Chain load_files(const Files& files, const LoadOptions& options = {}) {
  Context context;
  return load_files(files, options, context);
}

/// Whether the call throws an InputError whose message holds `part`.
template <class Call>
::testing::AssertionResult refuses(const Call& call, const std::string& part) {
  try {
    call();
  } catch (const InputError& error) {
    if (std::string(error.what()).find(part) != std::string::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "expected \"" << part << "\" in: " << error.what();
  }
  return ::testing::AssertionFailure() << "no error; expected \"" << part << '"';
}

inline ::testing::AssertionResult refuses_files(const Files& files, const std::string& part,
                                                const LoadOptions& options = {}) {
  return refuses([&] { load_files(files, options); }, part);
}

}  // namespace probspec::testing
