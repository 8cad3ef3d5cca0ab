// A policy as every kind of file gives it: actions by state and memory.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "model/induce.hpp"
#include "model/state_table.hpp"
#include "probspec/load.hpp"

namespace probspec::formats {

/// Filled a line at a time: start_line(), the state, then add(). Errors name that line.
class PolicyTable {
 public:
  struct Entry {
    std::string_view action;
    std::optional<model::ProbabilityId> probability;  ///< Without one, the state can have no other entry.
    std::string_view memory;                          ///< The first that is named is the initial one.
    std::string_view next_memory;
    std::optional<std::uint32_t> choice;  ///< From find_choice(); it overrides `action`.
    bool may_be_index = false;  ///< A number that names no action is a place among the state's choices.
  };

  PolicyTable(const model::Mdp& mdp, std::string path, const LoadOptions& options, support::Job& job);

  const model::Mdp& mdp() const { return mdp_; }
  const std::vector<model::Variable>& variables() const { return mdp_.space().layout.variables; }
  /// Whether the MDP is a table, whose states and choices have numbers.
  bool has_own_numbers() const { return !mdp_.choice_starts().empty(); }
  /// Whether its one variable is that number.
  bool has_numbers_only() const { return mdp_.space().is_numbered; }
  /// Fails if the MDP's file has lost the variables by which a line gives its state.
  void require_variables() const;
  /// States that are left out take their first choice, with a warning, unless the options say otherwise.
  void default_to_first();

  void start_line(std::size_t line) { line_ = line; }
  void set_value(std::size_t variable, std::string_view text);
  /// From a list with commas.
  void set_values(std::string_view values);
  /// As in Mdp::numbered_states().
  void set_number(std::uint64_t state);
  void set_number(std::string_view text);
  bool has_nothing_to_choose();
  /// The place within the state of the choice with this number among those of all states. None if it belongs
  /// to another state or has another action. Unless `knows_state`, it sets the state.
  std::optional<std::uint32_t> find_choice(std::string_view number, std::optional<std::string_view> action,
                                           bool knows_state);

  /// Such as "0.25", "0,25", "1/4" or "25%"; none for an empty cell or NaN.
  std::optional<model::ProbabilityId> probability(std::string_view text);
  void add(const Entry& entry);
  /// All of the state's actions with their probabilities. If all are 0 or empty, the state is left open.
  void add_shares(std::span<const std::pair<std::string_view, std::string_view>> shares, Entry entry);

  /// A warning, given once however many files draw it.
  void notice(const std::string& text) { notices_.push_back({controller_.path + ": " + text, text}); }

  model::Chain induce() &&;
  [[noreturn]] void fail(std::string cause) const;

 private:
  // The command without an action, or else kOpen.
  static constexpr model::Action kUnnamed = ~model::Action{0};
  static constexpr model::Action kOpen = kUnnamed - 1;  // A placeholder, which decides nothing.
  static constexpr std::uint32_t kNoRow = ~std::uint32_t{0};
  struct Row {
    model::Pick pick;
    std::uint32_t earlier = kNoRow;  // For the same state and memory.
    bool has_probability = false;
  };

  const model::Successors& numbered();
  model::Walker& walker();
  std::optional<model::Action> action_named(std::string_view name) const;
  model::Pick pick_for(const Entry& entry);
  std::uint64_t memory_named(std::string_view name);
  void look_up(const std::uint64_t* state, std::uint64_t memory, std::span<const model::Action> enabled,
               std::vector<model::Pick>& picks);

  const model::Mdp& mdp_;
  model::Controller controller_;
  support::Job& job_;
  model::ChainBuilder builder_;
  std::optional<model::Successors> numbered_;
  std::unique_ptr<model::Walker> walker_;
  std::unordered_map<std::string_view, model::Action> actions_;
  std::unordered_map<std::string, std::uint64_t> memories_;
  std::vector<std::string> memory_names_;
  std::size_t line_ = 0;
  std::vector<std::uint64_t> key_;  // A state, and then the memory.
  model::StateTable keys_;
  std::vector<std::uint32_t> last_row_;  // By key.
  std::vector<Row> rows_;
  std::vector<model::Notice> notices_;
  // Where counts are allowed, "1,500" is 1.5 only if another cell shows that commas are decimal marks.
  std::optional<std::pair<std::string, std::size_t>> possible_count_;  // The first, and its line.
  bool has_decimal_commas_ = false;
};

}  // namespace probspec::formats
