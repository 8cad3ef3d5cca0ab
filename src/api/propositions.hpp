// Finds where the names in formulas and options hold, in each chain.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "check/checker.hpp"
#include "probspec/chain.hpp"

namespace probspec::api {

class Propositions {
 public:
  /// `defined` are labels of a properties file; they come before the chains' own.
  Propositions(const std::vector<Chain>& chains, const Definitions& defined, support::Job& job);

  /// A label or, failing that, a Boolean formula or variable. It is false, with a warning, in a chain that
  /// lacks it; if all do, this throws an InputError at `column`.
  void add_name(const std::string& name, std::size_t column = 0);
  /// A label and nothing else.
  void add_label(const std::string& name);
  /// Every name and condition in it.
  void add(const logic::Formula& formula);

  /// The labels of any chain, without the built-in ones, sorted.
  std::vector<std::string> all_labels() const;
  const std::vector<std::string>& names() const { return names_; }
  checking::Labelling labelling(std::size_t chain) const { return {names_, truth_[chain]}; }
  /// PRISM expressions for the names that are no labels of the model files.
  Definitions definitions() const;

 private:
  enum class Kind { label, name, condition };

  void resolve(const std::string& name, Kind kind, std::size_t column);
  const support::Bitset* find(std::size_t chain, const std::string& name, Kind kind, std::size_t column);
  [[noreturn]] void refuse(const std::string& name, std::size_t column) const;

  const std::vector<Chain>& chains_;
  std::map<std::string, std::string> defined_;
  support::Job& job_;
  std::vector<std::string> names_;
  std::vector<std::vector<const support::Bitset*>> truth_;  // By chain and name.
  std::vector<std::deque<support::Bitset>> evaluated_;      // By chain.
};

}  // namespace probspec::api
