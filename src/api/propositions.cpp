#include "api/propositions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <set>
#include <string_view>
#include <utility>

#include "api/flags.hpp"
#include "api/levels.hpp"
#include "formats/logs/column_names.hpp"
#include "formats/logs/condition.hpp"
#include "language/condition.hpp"
#include "model/aimless.hpp"
#include "model/log.hpp"
#include "support/spelling.hpp"

namespace probspec::api {

namespace {

constexpr std::size_t kLongestDefinition = std::size_t{1} << 20;

/// Writes out the labels that `expression` takes from earlier definitions.
std::string expanded(const std::string& expression, const std::map<std::string, std::string>& earlier) {
  std::string text;
  std::size_t done = 0;
  for (std::size_t open = 0; (open = expression.find('"', done)) != std::string::npos;) {
    const std::size_t close = expression.find('"', open + 1);
    if (close == std::string::npos) break;
    const auto known = earlier.find(expression.substr(open + 1, close - open - 1));
    text += known == earlier.end() ? expression.substr(done, close + 1 - done)
                                   : expression.substr(done, open - done) + "(" + known->second + ")";
    if (text.size() > kLongestDefinition)
      throw InputError("the labels' definitions grow too long when written out");
    done = close + 1;
  }
  return text + expression.substr(done);
}

constexpr std::string_view kIsTrue = "=true";

template <class Names>
bool is_among(const Names& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

/// In a log, "init" is the first step of each episode, and "deadlock" the last, which repeats.
support::Bitset episode_ends(const model::Log& log, bool first) {
  support::Bitset steps(log.steps());
  for (model::Episode episode = 0; episode < log.episodes(); ++episode)
    steps.set(first ? log.episode_start[episode] : log.episode_start[episode + 1] - 1);
  return steps;
}

}  // namespace

Propositions::Propositions(const std::vector<Chain>& chains, const Definitions& defined, support::Job& job,
                           std::size_t sample_size)
    : chains_(chains),
      sample_size_(std::min(sample_size, chains.size())),
      job_(job),
      truth_(chains.size()),
      evaluated_(chains.size()),
      conditions_(chains.size()) {
  for (const auto& [name, expression] : defined) defined_.emplace(name, expanded(expression, defined_));
}

void Propositions::bind_bare_names(logic::Formula& formula) {
  for (logic::Formula& operand : formula.operands) bind_bare_names(operand);
  if (formula.op != logic::Op::label || !formula.bare) return;
  const std::string& name = formula.name;
  for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
    // Without a label of that name, it already stands for the variable.
    if (chains_[chain].is_log() || !(defined_.contains(name) || has_label(chain, name))) continue;
    if (!has_condition(chain, name)) continue;
    const support::Bitset& labelled = *find(chain, name, Kind::name, formula.column);
    if (labelled == *find(chain, name, Kind::condition, formula.column)) continue;
    formula = {logic::Op::condition, name + std::string(kIsTrue), {}, formula.column};
    return;
  }
}

Propositions::Kind Propositions::kind_of(const logic::Formula& proposition) {
  return proposition.op == logic::Op::condition ? Kind::condition : Kind::name;
}

void Propositions::add(const logic::Formula& formula) {
  for (const logic::Formula* used : logic::propositions(formula))
    resolve(used->name, kind_of(*used), used->column);
}

void Propositions::add_again(const logic::Formula& formula) {
  for (const logic::Formula* used : logic::propositions(formula))
    resolve(used->name, kind_of(*used), used->column, true);
}

void Propositions::add_label(const std::string& name) {
  resolve(name, Kind::label, 0);
}

void Propositions::add_name(const std::string& name) {
  resolve(name, Kind::name, 0);
}

void Propositions::add_comparison(const std::string& text,
                                  std::vector<std::optional<support::Bitset>> holds) {
  assert(!contains(text) && holds.size() == chains_.size());
  names_.push_back(text);
  comparisons_.push_back(text);
  for (std::size_t chain = 0; chain < chains_.size(); ++chain)
    truth_[chain].push_back(holds[chain] ? keep(chain, std::move(*holds[chain])) : label(chain, text));
}

logic::ConstantLookup Propositions::constants(std::size_t chain) {
  return [this, chain](std::string_view name) {
    const std::lock_guard lock(constants_mutex_);
    const auto value_in = [&](std::size_t source) -> std::optional<std::string> {
      if (chains_[source].is_log()) return std::nullopt;
      if (!constants_.contains(source))
        constants_.emplace(source, language::constant_values(chains_[source].data(), job_));
      for (const auto& [constant, value] : constants_.at(source)) {
        if (constant == name) return value;
      }
      return std::nullopt;
    };
    std::optional<std::string> value = value_in(chain);
    if (value) return value;
    for (std::size_t other = 0; other < chains_.size(); ++other) {
      const std::optional<std::string> theirs = value_in(other);
      if (value && theirs && value != theirs) return std::optional<std::string>();
      if (theirs) value = theirs;
    }
    return value;
  };
}

bool Propositions::contains(const std::string& name) const {
  return is_among(names_, name);
}

bool Propositions::has_label(std::size_t chain, const std::string& name) const {
  if (!chains_[chain].is_log()) return chains_[chain].data().find_label(name) != nullptr;
  const model::Log& log = chains_[chain].log_data();
  if (is_among(log.labels, name) || find_flag(log, name)) return true;
  // An event of that name in any log displaces the built-in label in all.
  if (model::is_built_in(name)) {
    return std::ranges::none_of(chains_, [&](const Chain& other) {
      return other.is_log() && is_among(other.log_data().labels, name);
    });
  }
  const model::LogVariable* variable =
      log.variables.empty() || !is_flag(chains_, name) ? nullptr : variable_in_place_of_flag(log, name);
  return variable != nullptr && is_two_valued(*variable);
}

const std::vector<std::string>& Propositions::conditions(std::size_t chain) {
  std::optional<std::vector<std::string>>& names = conditions_[chain];
  if (names) return *names;
  if (!chains_[chain].is_log()) return names.emplace(language::condition_names(chains_[chain].data(), job_));
  names.emplace();
  for (const model::LogVariable& variable : chains_[chain].log_data().variables) {
    if (variable.is_boolean) names->push_back(variable.name);
  }
  return *names;
}

bool Propositions::has_condition(std::size_t chain, const std::string& name) {
  if (!chains_[chain].is_log()) return is_among(conditions(chain), name);
  const model::LogVariable* variable = formats::find_variable(chains_[chain].log_data(), name);
  return variable != nullptr && variable->is_boolean;
}

const support::Bitset* Propositions::keep(std::size_t chain, support::Bitset holds) {
  return &evaluated_[chain].emplace_back(std::move(holds));
}

const support::Bitset* Propositions::label(std::size_t chain, const std::string& name) {
  if (!has_label(chain, name)) return nullptr;
  if (!chains_[chain].is_log()) return &chains_[chain].data().find_label(name)->states;
  const model::Log& log = chains_[chain].log_data();
  const auto own = std::ranges::find(log.labels, name);
  const std::optional<std::uint32_t> index =
      own != log.labels.end() ? static_cast<std::uint32_t>(own - log.labels.begin()) : find_flag(log, name);
  if (index) return keep(chain, log.steps_with(*index, job_));
  if (model::is_built_in(name)) return keep(chain, episode_ends(log, name == "init"));
  return keep(chain, at_least(variable_in_place_of_flag(log, name)->values, 1, job_));
}

const support::Bitset* Propositions::find(std::size_t chain, const std::string& name, Kind kind,
                                          std::size_t column) {
  const Chain& source = chains_[chain];
  std::string expression = name;
  if (kind == Kind::condition) {
    if (has_conditions_as_labels(source) && has_label(chain, name)) return label(chain, name);
    // A bound bare name is still the label in a chain that has no such variable.
    const std::string bare = name.ends_with(kIsTrue) ? name.substr(0, name.size() - kIsTrue.size()) : "";
    if (!bare.empty() && (defined_.contains(bare) || has_label(chain, bare)) && !has_condition(chain, bare))
      return find(chain, bare, Kind::name, column);
  } else if (const auto definition = defined_.find(name); definition != defined_.end()) {
    expression = definition->second;
  } else if (has_label(chain, name) || kind == Kind::label || !has_condition(chain, name)) {
    return label(chain, name);
  } else if (source.is_log()) {
    expression = '`' + name + '`';
  }
  try {
    if (source.is_log()) return keep(chain, formats::evaluate_condition(source.log_data(), expression, job_));
    return keep(chain, language::evaluate_condition(source.data(), expression, job_));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{} cannot be evaluated on {}: {}", expression, source.name(), error.cause()), "", 0,
        column);
  }
}

void Propositions::resolve(const std::string& name, Kind kind, std::size_t column, bool again) {
  if (contains(name)) return;
  names_.push_back(name);
  std::vector<std::size_t> lacking;
  for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
    job_.poll();
    const support::Bitset*& holds = truth_[chain].emplace_back(nullptr);
    try {
      holds = find(chain, name, kind, column);
    } catch (const InputError&) {
      // The search takes a comparison as false in a chain without its variable, and has warned of that.
      if (!again) throw;
    }
    if (holds == nullptr) lacking.push_back(chain);
  }
  if (lacking.size() == chains_.size()) refuse(name, column);
  // A log's labels are the events that it shows, so it is no mistake that another log shows more.
  if (kind == Kind::label && chains_.front().is_log())
    std::erase_if(lacking, [&](std::size_t chain) { return chains_[chain].is_log(); });
  if (!again && !lacking.empty())
    job_.warn(
        fmt::format("{} no label \"{}\"; it is taken as false there", chains_have(chains_, lacking), name));
}

void Propositions::refuse(const std::string& name, std::size_t column) {
  const std::vector<std::string> numeric = numeric_variables(sample(), job_);
  if (is_among(numeric, name)) {
    throw InputError(fmt::format("{0} is a number, not a label; compare it, as in {0}>0", name), "", 0,
                     column);
  }
  if (chains_.front().is_log()) {
    for (const auto& [other, reason] : chains_.front().log_data().columns.not_kept) {
      if (formats::may_mean(name, other)) throw InputError(reason, "", 0, column);
    }
  }
  std::vector<std::string> known = sample_labels();
  for (const auto& definition : defined_) known.push_back(definition.first);
  for (const std::string& condition : conditions(0)) known.push_back(condition);
  // Only --props, which has no columns, takes numbers by name.
  if (column == 0) known.insert(known.end(), numeric.begin(), numeric.end());
  for (const char* built_in : {"init", "deadlock"}) {
    if (name.starts_with(std::string_view(built_in, 2))) known.emplace_back(built_in);
  }
  const std::optional<std::string> nearest = support::nearest_name(name, known);
  const std::string remedy = nearest
                                 ? fmt::format("did you mean \"{}\"?", *nearest)
                                 : fmt::format("there are no labels; define it, as with --label '{}={}>0'",
                                               name, numeric.empty() ? "s" : numeric.front());
  // An event that never happened leaves no trace in a log.
  const std::string absent =
      nearest && std::ranges::any_of(chains_, &Chain::is_log)
          ? fmt::format(" If no episode shows it, declare it with --label '{}=false'", name)
          : "";
  throw InputError(fmt::format("unknown label \"{}\"; {}{}", name, remedy, absent), "", 0, column);
}

std::vector<std::string> Propositions::sample_labels() const {
  std::set<std::string> labels;
  for (const Chain& chain : sample()) {
    job_.poll();
    // A selection of episodes keeps the labels of its whole file; those that it never shows would only widen
    // the confidence intervals.
    std::vector<std::string> absent = chain.is_log() ? chain.empty_labels() : std::vector<std::string>();
    std::ranges::sort(absent);
    for (std::string& label : chain.labels()) {
      if (!std::ranges::binary_search(absent, label)) labels.insert(std::move(label));
    }
  }
  return {labels.begin(), labels.end()};
}

Definitions Propositions::definitions() const {
  Definitions result;
  for (std::size_t at = 0; at < names_.size(); ++at) {
    if (is_among(comparisons_, names_[at])) continue;
    std::size_t chain = 0;
    while (chain < chains_.size() && (truth_[chain][at] == nullptr || chains_[chain].is_log())) ++chain;
    if (chain == chains_.size()) continue;
    const model::Label* label = chains_[chain].data().find_label(names_[at]);
    if (label == nullptr || !label->definition.empty())
      result.emplace_back(names_[at], label == nullptr ? names_[at] : label->definition);
  }
  return result;
}

bool has_conditions_as_labels(const Chain& chain) {
  return !chain.is_log() && model::is_aimless(chain.data());
}

std::string chains_have(std::span<const Chain> chains, const std::vector<std::size_t>& some) {
  const std::string& first = chains[some.front()].name();
  return some.size() == 1 ? first + " has" : fmt::format("{} and {} more have", first, some.size() - 1);
}

}  // namespace probspec::api
