// Learning the least specification that holds on the positive chains and on no negative one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "probspec/atom.hpp"
#include "probspec/chain.hpp"
#include "probspec/context.hpp"
#include "probspec/error.hpp"
#include "probspec/mdp.hpp"
#include "probspec/shares.hpp"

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

/// A specification that fits the labelled chains, and what it says of the chain in question.
struct Rival {
  std::string formula;     ///< Such as `P>0.8 [ F "a" ]`.
  double probability = 0;  ///< Of its first LTL formula on that chain.
  bool accepts = false;
};

/// The unlabelled chain whose class would tell most.
struct Question {
  Chain chain;
  std::vector<Rival> rivals;  ///< A few that accept it, and a few that reject it.
};

enum class Reply { good, bad, skip, quit };

struct LearnOptions {
  int max_size = 10;    ///< The most literals and operators in an answer. See also `given`.
  int max_depth = 2;    ///< The deepest nesting of X, F, G and U.
  double delta = 0.05;  ///< The margin that an answer must exceed. See also `given`.
  /// Labels, Boolean formulas and numeric variables to build formulas from. Empty: every label of any chain.
  std::vector<std::string> props;
  bool greater_only = false;  ///< Use no `P<r` atoms.
  double min_prob = 0;        ///< The least probability of an atom on the positive chains that rely on it.
  Combine combine = Combine::exact;  ///< How atoms are joined.
  int cover_limit = 10;              ///< How many leading atoms Combine::cover joins with the others.
  Operators operators;               ///< Those allowed inside an atom.
  std::string sketch;  ///< The form of the one atom to look for, such as `G (?l | (F ?))`. Empty: none.
  int max_errors = 0;  ///< How many chains may be misjudged.
  /// Go on to `max_size`, and list the best atom of each size that widens the margin.
  bool frontier = false;
  bool exact = false;  ///< Verify in rational arithmetic.

  double confidence = 0.95;  ///< That all intervals on logs hold at once; 0 takes the logs as they are.
  /// The most ways to deal the chains to try for Result::chance; 0 for none; unset: by effort.
  std::optional<int> shuffles;
  int alternatives = 0;           ///< How many further answers over other labels to look for.
  int deadlines = 0;              ///< The largest step bound to try; 0 for none.
  int levels = 7;                 ///< The most comparisons that a numeric variable in `props` stands for.
  std::vector<Chain> unlabelled;  ///< Chains of unknown class.
  /// Asked for the class of one unlabelled chain after another, on the thread of learn(), until the answers
  /// that fit agree on the rest. The result is that of the sample with the replies.
  std::function<Reply(const Question&)> ask;
  std::optional<Executor> executor;  ///< Unset: the whole search runs in this process.

  /// On logs and in describe(), options that are left at the values above get other defaults. These flags
  /// say that such a value is meant.
  struct Given {
    bool max_size = false;
    bool delta = false;
    bool operators = false;
  } given;
};

/// Throws InputError if an option is out of range, two cannot go together, or the sketch does not parse.
/// learn() does so too, but needs the chains.
void validate(const LearnOptions& options);

enum class Status { found, none, stopped };
enum class Verified { bounds, exact, counts };

struct Answer {
  std::string formula;
  int size = 0;
  int depth = 0;
  double margin = 0;
  bool minimal = false;  ///< True only where proven.
  Verified verified = Verified::bounds;
  std::vector<std::size_t> misjudged;  ///< Indices into Result::chains.
  std::string english;
  std::vector<Atom> atoms;                             ///< In the order of the formula.
  std::shared_ptr<const logic::Specification> parsed;  ///< Internal: `formula` as a value; may be null.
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

/// The share of the ways to deal the chains into two classes of the same sizes that have an answer as good.
struct Chance {
  enum class Method {
    all,      ///< Exact, from every way.
    sampled,  ///< A valid p-value from seeded random ways.
    bound,    ///< An upper bound from counting formulas.
  };

  double value = 1;
  Method method = Method::bound;
  std::uint64_t tried = 0;    ///< The ways looked at, the given one included; 0 for Method::bound.
  std::uint64_t as_good = 0;  ///< Those of them with an answer as good.
};

struct Prediction {
  Chain chain;
  std::optional<bool> positive;  ///< By the first answer; unset without one.
};

/// What describe() took as its one negative chain.
enum class Baseline { aimless, uniform_policy };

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
  LearnOptions options;  ///< As used: with `props` and the defaults filled in, and without callbacks.
  /// PRISM expressions for the propositions that are no labels of the model files.
  Definitions definitions;
  std::vector<std::string> warnings;
  Stats stats;

  std::optional<double> confidence;  ///< With a log in the sample.
  /// With no answer on logs: about how many episodes in each log would make `near_miss` one; unset if no
  /// number would.
  std::optional<std::uint64_t> episodes_needed;
  std::optional<Chance> chance;      ///< Unset with no answer, or with one chain in each class.
  std::optional<Answer> wider;       ///< A slightly larger atom with a much wider margin.
  std::vector<Answer> alternatives;  ///< Each without the labels of the answer and of those before it.
  std::vector<Prediction> unlabelled;
  std::optional<std::size_t> ask_next;  ///< An index into `unlabelled`; unset if the fitting answers agree.
  std::vector<Rival> rivals;            ///< Those that disagree on `ask_next`.
  /// With no answer and no deadlines: an atom with a step bound that would be one.
  std::optional<Answer> with_deadline;
  std::optional<Baseline> baseline;  ///< Set by describe().
  /// False if a formula was rejected by less than the error bound of its probabilities. Then no answer is
  /// marked minimal, and Status::none is no proof.
  bool proven = true;
};

/// At a limit of the context, returns what was learned so far with Status::stopped.
Result learn(const std::vector<Chain>& pos, const std::vector<Chain>& neg, const LearnOptions& options,
             Context& context);

/// What the chains do that a baseline does not, from the general to the specific: the frontier of `P>r`
/// atoms, by default to size 7 and without X, unless the sketch needs more. The baseline is the policy of
/// `environment` that picks among the enabled actions with equal probability, or else the aimless chain over
/// the label sets that are shown. A limit that is reached while the baseline is made throws Stopped.
Result describe(const std::vector<Chain>& chains, const std::optional<Mdp>& environment,
                const LearnOptions& options, Context& context);

/// Gives each atom of the answers (or of `closest`, `near_miss` and `with_deadline`) a run from the positive
/// chain nearest its threshold and one from the nearest negative chain, in this order. A learned deadline
/// also gets Atom::by_deadline.
void explain(Result& result, Context& context);

}  // namespace probspec
