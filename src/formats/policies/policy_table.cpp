#include "formats/policies/policy_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "formats/logs/cell.hpp"
#include "formats/probabilities.hpp"
#include "io/lines.hpp"
#include "support/spelling.hpp"

namespace probspec::formats {

namespace {

// Also as a column of decimals shows one, "3.0" or "3,00", and as NumPy saves it, "3.000e+00".
std::optional<std::int64_t> whole_number(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view rest(end, text.data() + text.size());
  if (error != std::errc()) return std::nullopt;
  if (rest.empty()) return value;
  if (rest.find_first_of("eE") != rest.npos) {
    double real = 0;
    const auto read = std::from_chars(text.data(), text.data() + text.size(), real);
    const bool is_whole = read.ec == std::errc() && read.ptr == text.data() + text.size() &&
                          std::abs(real) < 0x1p53 && real == std::floor(real);
    return is_whole ? std::optional(static_cast<std::int64_t>(real)) : std::nullopt;
  }
  // "1,000" and "1.000" may mean a thousand.
  const bool has_zeros_only =
      (rest[0] == '.' || rest[0] == ',') && rest.find_first_not_of('0', 1) == rest.npos;
  return has_zeros_only && (rest.size() != 4 || value == 0) ? std::optional(value) : std::nullopt;
}

std::optional<std::int64_t> value_of(const model::Variable& variable, std::string_view text) {
  if (const auto number = whole_number(text)) return number;
  if (variable.is_boolean && io::lower_case(text) == "true") return 1;
  if (variable.is_boolean && io::lower_case(text) == "false") return 0;
  const auto& names = variable.value_names;
  const auto named = std::find(names.begin(), names.end(), text);
  return named == names.end() ? std::nullopt : std::optional(variable.low + (named - names.begin()));
}

bool is_missing_value(std::string_view text) {
  const std::string lower = io::lower_case(text);
  return lower == "nan" || lower == "none" || lower == "na" || lower == "n/a" || lower == "<na>" ||
         lower == "#n/a";
}

}  // namespace

PolicyTable::PolicyTable(const model::Mdp& mdp, std::string path, const LoadOptions& options,
                         support::Job& job)
    : mdp_(mdp),
      controller_{.path = std::move(path), .normalize = options.normalize},
      job_(job),
      builder_(controller_.path, job),
      key_(mdp.space().layout.words_per_state + 1),
      keys_(mdp.space().layout.words_per_state + 1, job) {
  for (model::Action action = 0; action < mdp.actions().size(); ++action)
    actions_[mdp.actions()[action]] = action;
  if (options.default_action) {
    controller_.fallback =
        options.default_action == DefaultAction::uniform ? model::Fallback::uniform : model::Fallback::first;
  }
}

void PolicyTable::default_to_first() {
  if (controller_.fallback != model::Fallback::none) return;
  controller_.fallback = model::Fallback::first;
  controller_.warns_of_fallback = true;
}

void PolicyTable::fail(std::string cause) const {
  throw InputError(std::move(cause), controller_.path, line_);
}

void PolicyTable::require_variables() const {
  if (!has_numbers_only() || mdp_.space().path.empty()) return;
  fail(
      "the strategy gives states by their variables, but the MDP's file has none that tell its states apart; "
      "export its .sta file too, or the strategy with states=false");
}

const model::Successors& PolicyTable::numbered() {
  if (!numbered_) numbered_ = mdp_.numbered_states(job_);
  return *numbered_;
}

model::Walker& PolicyTable::walker() {
  if (!walker_) walker_ = mdp_.walker(builder_, job_);
  return *walker_;
}

void PolicyTable::set_number(std::uint64_t state) {
  if (state >= numbered().size())
    fail(fmt::format("there is no state {}: the MDP's states are 0 to {}", state, numbered().size() - 1));
  std::copy_n(numbered().state(state), key_.size() - 1, key_.begin());
}

void PolicyTable::set_number(std::string_view text) {
  const std::optional<std::int64_t> number = whole_number(text);
  if (!number || *number < 0)
    fail(fmt::format("expected the number of a state, but found {}", io::shown(text)));
  set_number(static_cast<std::uint64_t>(*number));
}

void PolicyTable::set_values(std::string_view values) {
  const auto count = static_cast<std::size_t>(std::count(values.begin(), values.end(), ',')) + 1;
  if (count != variables().size()) {
    fail(fmt::format("the state has {} value{}, but the MDP has {} variable{}", count, count == 1 ? "" : "s",
                     variables().size(), variables().size() == 1 ? "" : "s"));
  }
  for (std::size_t variable = 0; variable < count; ++variable) {
    const std::size_t comma = values.find(',');
    set_value(variable, io::trimmed(values.substr(0, comma)));
    values.remove_prefix(comma + 1);
  }
}

void PolicyTable::set_value(std::size_t index, std::string_view text) {
  const model::Variable& variable = variables()[index];
  const std::optional<std::int64_t> value = value_of(variable, text);
  if (!value) {
    fail(fmt::format("the value of {} must be {}, not {}", variable.name,
                     variable.is_boolean ? "true or false" : "a whole number",
                     text.empty() ? "empty" : io::shown(text)));
  }
  const std::int64_t greatest = mdp_.space().greatest[index];
  if (*value < variable.low || *value > greatest) {
    fail(fmt::format("the value {} of {} lies outside its range [{}..{}]", *value, variable.name,
                     variable.low, greatest));
  }
  write(variable, *value, key_.data());
}

bool PolicyTable::has_nothing_to_choose() {
  return model::has_nothing_to_choose(walker(), key_.data(), static_cast<std::uint32_t>(key_.size()),
                                      builder_.pool(), job_);
}

std::optional<std::uint32_t> PolicyTable::find_choice(std::string_view number,
                                                      std::optional<std::string_view> action,
                                                      bool knows_state) {
  const std::span<const std::uint32_t> starts = mdp_.choice_starts();
  const std::optional<std::int64_t> choice = whole_number(number);
  if (!choice || *choice < 0 || *choice >= starts.back()) return std::nullopt;
  const auto state =
      static_cast<std::size_t>(std::upper_bound(starts.begin(), starts.end(), *choice) - starts.begin() - 1);
  if (!knows_state) set_number(state);
  if (!std::equal(key_.begin(), key_.end() - 1, numbered().state(state))) return std::nullopt;
  const auto place = static_cast<std::uint32_t>(*choice - starts[state]);
  const std::string& own = mdp_.actions()[walker().enter(key_.data())[place]];
  const bool agrees =
      !action || own == *action || own == std::to_string(place);  // The last, if it names none.
  return agrees ? std::optional(place) : std::nullopt;
}

std::optional<model::ProbabilityId> PolicyTable::probability(std::string_view cell) {
  if (cell.empty() || is_missing_value(cell)) return std::nullopt;
  if (controller_.normalize && cell.find(',') != std::string_view::npos) {
    const bool may_be_count = parse_cell(cell, kDecimalPoint).notations != 0;
    has_decimal_commas_ = has_decimal_commas_ || !may_be_count;
    if (may_be_count && !possible_count_) possible_count_.emplace(cell, line_);
  }
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  if (text.ends_with('%'))
    text = std::string(io::trimmed(std::string_view(text).substr(0, text.size() - 1))) + "/100";
  try {
    return parse_probability(text, builder_.pool());
  } catch (const InputError& error) {
    fail(error.cause());
  }
}

std::optional<model::Action> PolicyTable::action_named(std::string_view name) const {
  if (name.empty()) return kUnnamed;
  if (const auto known = actions_.find(name); known != actions_.end()) return known->second;
  // How PRISM writes a choice that has no action, or that it leaves open.
  for (const std::string_view mark : {"null", "[]", "-", "?", "*"}) {
    if (name == mark) return kUnnamed;
  }
  const std::optional<std::int64_t> number = whole_number(name);
  const std::string plain = number ? std::to_string(*number) : io::lower_case(name);
  const std::vector<std::string>& names = mdp_.actions();
  const auto matches = [&](const std::string& other) { return io::lower_case(other) == plain; };
  if (std::ranges::count_if(names, matches) == 1) return actions_.at(*std::ranges::find_if(names, matches));
  if ((number && *number < 0) || is_missing_value(name)) return kOpen;
  return std::nullopt;
}

model::Pick PolicyTable::pick_for(const Entry& entry) {
  if (entry.choice) return {.choice = *entry.choice};
  if (const std::optional<model::Action> action = action_named(entry.action)) return {*action};
  const std::optional<std::int64_t> place = entry.may_be_index ? whole_number(entry.action) : std::nullopt;
  if (place && has_own_numbers() && *place < std::ssize(walker().enter(key_.data())))
    return {.choice = static_cast<std::uint32_t>(*place)};
  if (has_nothing_to_choose()) return {kOpen};
  std::vector<std::string> names = mdp_.actions();
  std::erase(names, "");
  const auto nearest = support::nearest_name(entry.action, names);
  fail(fmt::format("the MDP has no action {}{}", io::shown(entry.action),
                   place && !has_own_numbers()
                       ? "; if that is the index of a choice, export the strategy with type=actions"
                   : nearest ? "; the nearest is " + io::shown(*nearest)
                             : ""));
}

std::uint64_t PolicyTable::memory_named(std::string_view name) {
  if (name.empty()) return 0;
  const std::optional<std::int64_t> number = whole_number(name);
  const auto [known, is_new] =
      memories_.try_emplace(number ? std::to_string(*number) : std::string(name), memory_names_.size());
  if (is_new) memory_names_.push_back(known->first);
  return known->second;
}

void PolicyTable::add(const Entry& entry) {
  key_.back() = memory_named(entry.memory);
  model::Pick pick = pick_for(entry);
  pick.probability = entry.probability.value_or(model::ProbabilityPool::kOne);
  pick.next_memory = entry.next_memory.empty() ? key_.back() : memory_named(entry.next_memory);
  pick.line = line_;
  const model::State key = keys_.insert(key_.data());
  if (key == last_row_.size()) {
    last_row_.push_back(kNoRow);
  } else if (const Row& earlier = rows_[last_row_[key]];
             !entry.probability || (controller_.normalize && !earlier.has_probability)) {
    // Unless it is rescaled, the sum shows that the earlier row lacks one.
    fail(fmt::format("the state {} already has an action, on line {}; several need a probability each",
                     model::describe_state(variables(), key_.data()), earlier.pick.line));
  }
  job_.grow(rows_);
  rows_.push_back({pick, std::exchange(last_row_[key], static_cast<std::uint32_t>(rows_.size())),
                   entry.probability.has_value()});
}

void PolicyTable::add_shares(std::span<const std::pair<std::string_view, std::string_view>> shares,
                             Entry entry) {
  key_.back() = memory_named(entry.memory);
  if (const std::optional<model::State> key = keys_.find(key_.data())) {
    fail(fmt::format("the state {} is already given on line {}",
                     model::describe_state(variables(), key_.data()), rows_[last_row_[*key]].pick.line));
  }
  for (const auto& [action, text] : shares) {
    entry.action = action;
    entry.probability = probability(text);
    if (entry.probability.value_or(model::kNever) != model::kNever) add(entry);
  }
}

void PolicyTable::look_up(const std::uint64_t* state, std::uint64_t memory,
                          std::span<const model::Action> enabled, std::vector<model::Pick>& picks) {
  std::copy_n(state, key_.size() - 1, key_.begin());
  key_.back() = memory;
  const std::optional<model::State> key = keys_.find(key_.data());
  const auto unnamed =
      std::ranges::find_if(enabled, [&](model::Action action) { return mdp_.actions()[action].empty(); });
  for (std::uint32_t row = key ? last_row_[*key] : kNoRow; row != kNoRow; row = rows_[row].earlier) {
    model::Pick& pick = picks.emplace_back(rows_[row].pick);
    if (pick.action < kOpen) continue;
    const bool is_alone = picks.size() == 1 && rows_[row].earlier == kNoRow;
    if (is_alone && pick.probability == model::kNever) pick.probability = model::ProbabilityPool::kOne;
    if (pick.probability == model::kNever) continue;
    if (pick.action == kUnnamed && unnamed != enabled.end()) {
      pick.action = *unnamed;
    } else if (enabled.size() == 1 || has_nothing_to_choose()) {
      pick.choice = 0;
    } else if (is_alone && controller_.fallback != model::Fallback::none && pick.next_memory == memory) {
      picks.clear();
    } else {
      line_ = pick.line;
      fail(
          fmt::format("in state {}, the policy names no action, and there are {} to choose from; name one, "
                      "or say what such states take with --default-action",
                      model::describe_state(variables(), state), enabled.size()));
    }
  }
  std::reverse(picks.begin(), picks.end());
}

model::Chain PolicyTable::induce() && {
  if (rows_.empty()) throw InputError("the policy gives no action for any state", controller_.path);
  if (possible_count_ && !has_decimal_commas_)
    throw InputError(unsettled_mark(io::shown(possible_count_->first)), controller_.path,
                     possible_count_->second);
  // Memories that are numbers keep them, so that a condition such as memory=2 means what the file says.
  std::vector<std::uint64_t> numbers;
  std::unordered_map<std::uint64_t, std::uint64_t> index_of;
  for (const std::string& name : memory_names_) {
    const std::optional<std::int64_t> number = whole_number(name);
    if (!number) break;
    index_of[static_cast<std::uint64_t>(*number)] = numbers.size();
    numbers.push_back(static_cast<std::uint64_t>(*number));
  }
  const bool is_numbered = !numbers.empty() && numbers.size() == memory_names_.size();
  controller_.initial_memory = is_numbered ? numbers[0] : 0;
  if (!is_numbered) controller_.memory_names = memory_names_;
  controller_.decide = [&](const std::uint64_t* state, std::uint64_t memory,
                           std::span<const model::Action> enabled, std::vector<model::Pick>& picks) {
    look_up(state, is_numbered ? index_of.at(memory) : memory, enabled, picks);
    if (!is_numbered) return;
    for (model::Pick& pick : picks) pick.next_memory = numbers[pick.next_memory];
  };
  model::Chain chain = model::induce(mdp_, controller_, builder_, job_);
  chain.path = controller_.path;
  chain.notices.insert(chain.notices.begin(), notices_.begin(), notices_.end());
  return chain;
}

}  // namespace probspec::formats
