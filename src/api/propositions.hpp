// Finds where the names in formulas and options hold: in the states of each chain, and at the steps of each
// log.
#pragma once

#include <cstddef>
#include <deque>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "check/checker.hpp"
#include "logic/parser.hpp"
#include "probspec/chain.hpp"

namespace probspec::api {

/// A table that grows by one name at a time, and says where each holds in each chain. A name is false, with a
/// warning, in a chain that lacks it; if all do, adding it throws InputError.
class Propositions {
 public:
  /// `defined` are labels of a properties file; they come before the chains' own. The chains from
  /// `sample_size` on are the unlabelled ones.
  Propositions(const std::vector<Chain>& chains, const Definitions& defined, support::Job& job,
               std::size_t sample_size = std::numeric_limits<std::size_t>::max());

  /// In PRISM a bare name is a variable or formula. Where a label of the same name holds elsewhere, this
  /// rewrites `name` to `name=true`, which keeps its meaning in print. Call it on what a user typed.
  void bind_bare_names(logic::Formula& formula);
  /// Adds every name and condition in it. An error has the column of the one at fault.
  void add(const logic::Formula& formula);
  /// The same for a formula of a finished result: what a chain lacks is false there, in silence.
  void add_again(const logic::Formula& formula);
  void add_label(const std::string& name);
  /// Adds a label, else a Boolean formula or variable.
  void add_name(const std::string& name);
  /// Adds a comparison such as `x>=4`. `holds` goes by chain, and is unset where there is no such variable.
  void add_comparison(const std::string& text, std::vector<std::optional<support::Bitset>> holds);

  const std::vector<std::string>& names() const { return names_; }
  bool contains(const std::string& name) const;
  checking::Labelling labelling(std::size_t chain) const { return {names_, truth_[chain]}; }
  /// PRISM expressions for the names that are no labels of the model files, those of add_comparison() aside.
  Definitions definitions() const;

  std::span<const Chain> chains() const { return chains_; }
  /// The chains whose class is known.
  std::span<const Chain> sample() const { return chains().first(sample_size_); }
  /// The labels of any chain of the sample, sorted, without the built-in ones and those that no log shows.
  std::vector<std::string> sample_labels() const;
  bool has_label(std::size_t chain, const std::string& name) const;
  /// The chain's Boolean variables and formulas.
  const std::vector<std::string>& conditions(std::size_t chain);
  /// The constants that step bounds and thresholds may name on this chain: its own, and any other on whose
  /// value the chains that have it agree. It refers to this object.
  logic::ConstantLookup constants(std::size_t chain);

 private:
  enum class Kind { label, name, condition };

  static Kind kind_of(const logic::Formula& proposition);
  bool has_condition(std::size_t chain, const std::string& name);
  const support::Bitset* keep(std::size_t chain, support::Bitset holds);
  // These two give null if the chain lacks the name.
  const support::Bitset* label(std::size_t chain, const std::string& name);
  const support::Bitset* find(std::size_t chain, const std::string& name, Kind kind, std::size_t column);
  /// `again` is as in add_again().
  void resolve(const std::string& name, Kind kind, std::size_t column, bool again = false);
  [[noreturn]] void refuse(const std::string& name, std::size_t column);

  const std::vector<Chain>& chains_;
  std::size_t sample_size_;
  std::map<std::string, std::string> defined_;
  support::Job& job_;
  std::vector<std::string> names_;
  std::vector<std::string> comparisons_;                             // Those from add_comparison().
  std::vector<std::vector<const support::Bitset*>> truth_;           // By chain and name.
  std::vector<std::deque<support::Bitset>> evaluated_;               // By chain.
  std::vector<std::optional<std::vector<std::string>>> conditions_;  // By chain, once asked for.
  std::map<std::size_t, Definitions> constants_;                     // Likewise.
  std::mutex constants_mutex_;
};

/// The aimless chain has no variables; it has a label for each condition, named by its text.
bool has_conditions_as_labels(const Chain& chain);

/// Such as "a.pm has" and "a.pm and 2 more have", for some of the chains.
std::string chains_have(std::span<const Chain> chains, const std::vector<std::size_t>& some);

}  // namespace probspec::api
