// Learning the least specification that holds on the positive chains and on no negative one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "probspec/atom.hpp"
#include "probspec/chain.hpp"
#include "probspec/context.hpp"
#include "probspec/error.hpp"

namespace probspec {

enum class Combine { exact, cover, none };

struct Operators {
  bool next = true;
  bool eventually = true;
  bool always = true;
  bool until = true;
  bool conjunction = true;
  bool disjunction = true;

  bool operator==(const Operators&) const = default;
};

/// Reads a list such as "F,G,and,or".
Operators parse_operators(std::string_view text);
/// Reads "exact", "cover" or "none".
Combine parse_combine(std::string_view text);

struct LearnOptions {
  int max_size = 10;
  int max_depth = 2;
  double delta = 0.05;
  std::vector<std::string> props;  ///< Empty: every label of any chain.
  bool greater_only = false;
  double min_prob = 0;
  Combine combine = Combine::exact;
  int cover_limit = 10;
  Operators operators;
  std::string sketch;  ///< Empty: none.
  int max_errors = 0;
  bool frontier = false;
  bool exact = false;
};

/// Throws InputError if an option is out of range, or two cannot go together. learn() does so too.
void validate(const LearnOptions& options);

enum class Status { found, none, stopped };
enum class Verified { bounds, exact };

struct Answer {
  std::string formula;
  int size = 0;
  int depth = 0;
  double margin = 0;
  bool minimal = false;  ///< True only where proven.
  Verified verified = Verified::bounds;
  std::vector<std::size_t> misjudged;  ///< Indices into Result::chains.
  std::string english;
  std::vector<Atom> atoms;  ///< In the order of the formula.
};

struct SizeStats {
  int size = 0;
  std::uint64_t candidates = 0;
  std::uint64_t monitors = 0;  ///< Built in full.
  std::uint64_t kept = 0;      ///< Distinct formulas stored as operands.
  std::uint64_t solves = 0;
  double seconds = 0;
};

struct Stats {
  std::size_t reduced_states = 0;
  std::size_t distinct_chains = 0;
  std::size_t shape_nodes = 0;
  double seconds = 0;  ///< Since the Context was made.
  std::vector<SizeStats> sizes;
};

struct Result {
  Status status = Status::none;
  std::optional<StopReason> stopped;
  int searched_size = 0;      ///< The largest size searched in full.
  std::vector<Chain> chains;  ///< The positive ones first, under unique names.
  std::size_t positives = 0;
  std::vector<Answer> answers;
  /// With no answer: the atom of size 5 or less that misjudges the fewest chains.
  std::optional<Answer> closest;
  /// With no answer: the atom of size 5 or less that separates the classes most widely, if short of delta.
  std::optional<Answer> near_miss;
  /// Pairs of a positive and a negative chain that no formula within the bounds tells apart.
  std::vector<std::pair<std::size_t, std::size_t>> equal_pairs;
  LearnOptions options;  ///< As given, with `props` filled in.
  /// PRISM expressions for the propositions that are no labels of the model files.
  Definitions definitions;
  std::vector<std::string> warnings;
  Stats stats;
};

/// At a limit of the context, returns what was learned so far with Status::stopped.
Result learn(const std::vector<Chain>& pos, const std::vector<Chain>& neg, const LearnOptions& options,
             Context& context);

/// Gives each atom of the answers (or of `closest` and `near_miss`) a run from the positive chain nearest its
/// threshold and one from the nearest negative chain, in this order.
void explain(Result& result, Context& context);

}  // namespace probspec
