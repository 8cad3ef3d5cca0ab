// Answers in plain English.
#pragma once

#include <set>
#include <string>

#include "logic/specification.hpp"
#include "probspec/learn.hpp"

namespace probspec::report {

/// What the words for a formula depend on, beside the formula.
struct Wording {
  /// The runs are episodes, whose last step repeats for ever.
  bool episodes = false;
  /// The labels `food` of agents: those for which there is `any.food` or `all.food`.
  std::set<std::string> agent_labels;
  /// Put each name, made printable, between kNameBegin and kNameEnd, for the page to set it apart.
  bool marked = false;
};

constexpr char kNameBegin = '\x02';
constexpr char kNameEnd = '\x03';

Wording wording_of(const Result& result);

/// Fills in `english` in every answer of a result that is otherwise complete.
void add_english(Result& result);

/// The sentence for one of the result's answers.
std::string to_english(const Result& result, const Answer& answer, const Wording& wording);

/// What runs do that satisfy the formula, such as "never meet h" or "reach a without first meeting h".
std::string to_english(const logic::Formula& formula, const Wording& wording = {});

/// Such as "More than 76% of its runs never meet h".
std::string to_english(const Result& result, const Atom& atom, const Wording& wording);

}  // namespace probspec::report
