// Checking given properties on chains.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "probspec/atom.hpp"
#include "probspec/chain.hpp"
#include "probspec/context.hpp"
#include "probspec/error.hpp"

namespace probspec {

struct Property {
  std::string text;  ///< `P=? [ φ ]`, a bare φ, or a specification.
  std::string name;  ///< From `"name": ...` in a file.
  std::string file;  ///< Where it stands, for error messages.
  std::size_t line = 0;
};

struct PropertyList {
  std::vector<Property> properties;
  Definitions labels;  ///< The file's own `label "name" = ...;`
};

/// One property a line, or a PRISM .props file.
PropertyList load_properties(const std::filesystem::path& file, Context& context);

struct CheckOptions {
  bool exact = false;  ///< Solve in rational arithmetic.
};

struct PropertyResult {
  Property property;
  std::vector<Atom> atoms;     ///< For `P=?`, one with Relation::query.
  std::vector<bool> verdicts;  ///< By chain; empty for `P=?`.

  bool is_query() const { return atoms.size() == 1 && atoms.front().relation == Relation::query; }
};

struct CheckResult {
  std::vector<Chain> chains;
  Definitions labels;                   ///< As in the PropertyList.
  std::vector<PropertyResult> results;  ///< If stopped, those that were finished.
  std::optional<StopReason> stopped;
  std::vector<std::string> warnings;

  bool all_hold() const;
};

CheckResult check(const PropertyList& properties, const std::vector<Chain>& chains,
                  const CheckOptions& options, Context& context);

/// The probability of `P=? [ φ ]` or a bare φ.
double probability(std::string_view formula, const Chain& chain, Context& context);
/// Whether a specification holds.
bool check(std::string_view specification, const Chain& chain, Context& context);

/// Gives each atom a satisfying and a violating run, from the chains nearest its threshold.
void explain(CheckResult& result, Context& context);

}  // namespace probspec
