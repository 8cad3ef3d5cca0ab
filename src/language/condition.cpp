#include "language/condition.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "language/machine/build.hpp"
#include "language/machine/exact_evaluator.hpp"
#include "language/prism/scope.hpp"

namespace probspec::language {

namespace {

// The names of a parsed condition, bound to a chain. Each label that it names becomes one more Boolean
// variable, in words after those of the state.
class ChainScope {
 public:
  ChainScope(const syntax::File& file, const model::Chain& chain, const support::Job& job)
      : terms(file.origin, {}, job),
        scope(file, terms, job),
        variables(chain.valuations.variables),
        chain_(chain) {
    std::unordered_map<std::string_view, syntax::Name> names;
    for (syntax::Name name = 0; name < file.names.size(); ++name) names.emplace(file.names[name], name);
    for (std::uint32_t index = 0; index < variables.size(); ++index) {
      const model::Variable& variable = variables[index];
      scope.known_names.push_back(variable.name);
      if (const auto name = names.find(variable.name); name != names.end()) {
        scope.bind(name->second, terms.variable(index, variable.is_boolean ? Type::boolean : Type::integer));
      }
    }
    std::vector<bool> is_quoted(file.names.size());
    for (const syntax::Node& node : file.nodes) {
      if (node.kind == syntax::Node::Kind::label) is_quoted[node.data] = true;
    }
    for (const model::Label& label : chain.labels) {
      scope.known_labels.push_back(label.name);
      const auto name = names.find(label.name);
      if (name == names.end() || !is_quoted[name->second]) continue;
      scope.bind_label(name->second, terms.variable(size_of(variables), Type::boolean));
      variables.push_back({'"' + label.name + '"', true, 0, own_words() + size_of(labels_), 0, 1});
      labels_.push_back(&label);
    }
    words_.resize(own_words() + labels_.size() + 1);
  }

  const std::uint64_t* packed(model::State state) {
    if (labels_.empty() && own_words() > 0) return chain_.valuations.packed(state);
    auto word = std::copy_n(chain_.valuations.packed(state), own_words(), words_.begin());
    for (const model::Label* label : labels_) *word++ = label->states[state] ? 1 : 0;
    return words_.data();
  }

  Terms terms;
  Scope scope;
  Variables variables;

 private:
  std::uint32_t own_words() const { return chain_.valuations.words_per_state; }

  const model::Chain& chain_;
  std::vector<const model::Label*> labels_;
  std::vector<std::uint64_t> words_;
};

// Calls `visit(name, kind, term, bound)` for each of the chain's constants and formulas.
template <class Visit>
void for_each_definition(const model::Chain& chain, const support::Job& job, Visit visit) {
  const syntax::File file = syntax::parse_condition("true", chain.valuations.definitions, job).first;
  ChainScope bound(file, chain, job);
  for (const syntax::Definition& definition : file.definitions) {
    visit(file.names[definition.name], definition.kind, bound.scope.resolve(definition), bound);
  }
}

std::vector<std::string> names_of_type(const model::Chain& chain, bool is_boolean, const support::Job& job) {
  std::vector<std::string> names;
  for (const model::Variable& variable : chain.valuations.variables) {
    if (variable.is_boolean == is_boolean && variable.value_names.empty()) names.push_back(variable.name);
  }
  for_each_definition(
      chain, job, [&](std::string_view name, syntax::Definition::Kind kind, TermId term, ChainScope& bound) {
        if (kind == syntax::Definition::Kind::formula &&
            (bound.terms[term].type == Type::boolean) == is_boolean)
          names.emplace_back(name);
      });
  return names;
}

// A finite constant that rationals cannot follow, such as min(1/0, 3) or one that underflows, keeps the value
// that the model gives it.
support::Rational exact_constant(TermId id, ChainScope& bound, const support::Job& job) {
  Machine machine(bound.terms, bound.variables, job);
  machine.enter(bound.packed(0));
  try {
    return ExactEvaluator(machine, job).value(id);
  } catch (const InputError&) {
    return support::shortest_decimal(as_real(bound.terms[id].value));
  }
}

}  // namespace

support::Bitset evaluate_condition(const model::Chain& chain, std::string_view expression,
                                   support::Job& job) {
  const auto [file, condition] = syntax::parse_condition(expression, chain.valuations.definitions, job);
  ChainScope bound(file, chain, job);
  const TermId term = bound.terms.convert(bound.scope.resolve(condition), Type::boolean, "a label", kNowhere);
  Machine machine(bound.terms, bound.variables, job);
  const auto packed = [&](model::State state) { return bound.packed(state); };
  return std::move(states_where({&term, 1}, machine, chain.graph.states(), packed, job)[0]);
}

std::vector<std::string> condition_names(const model::Chain& chain, support::Job& job) {
  return names_of_type(chain, true, job);
}

std::vector<std::string> numeric_names(const model::Chain& chain, support::Job& job) {
  return names_of_type(chain, false, job);
}

std::vector<double> numeric_values(const model::Chain& chain, std::string_view expression,
                                   support::Job& job) {
  const auto [file, number] = syntax::parse_condition(expression, chain.valuations.definitions, job);
  ChainScope bound(file, chain, job);
  const TermId term = bound.terms.convert(bound.scope.resolve(number), Type::real, "a quantity", kNowhere);
  Machine machine(bound.terms, bound.variables, job);
  const Address code = machine.compile(term);
  auto values = job.filled<double>(chain.graph.states());
  for (model::State state = 0; state < values.size(); ++state) {
    job.poll();
    machine.enter(bound.packed(state));
    values[state] = as_real(machine.run(code));
  }
  return values;
}

Definitions constant_values(const model::Chain& chain, support::Job& job) {
  Definitions values;
  const auto add = [&](std::string_view name, syntax::Definition::Kind, TermId id, ChainScope& bound) {
    while (bound.terms[id].op == Op::shared) id = bound.terms[id].operands[0];
    const Term& term = bound.terms[id];
    if (!term.is_constant || term.type == Type::boolean) return;
    if (term.type == Type::integer) {
      values.emplace_back(name, std::to_string(term.value));
    } else if (std::isfinite(as_real(term.value))) {
      values.emplace_back(name, exact_constant(id, bound, job).get_str());
    }
  };
  for_each_definition(chain, job, add);
  return values;
}

}  // namespace probspec::language
