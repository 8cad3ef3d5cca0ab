// The pieces of the report page. `html` parameters are markup already; all other text is escaped here.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

#include "probspec/learn.hpp"

namespace probspec::report {

std::string tag(std::string_view name, std::string_view style, std::string_view html);
std::string words(std::string_view name, std::string_view text, std::string_view style = "");
std::string code(std::string_view text);
std::string table(std::initializer_list<const char*> titles, const std::string& rows_html);
std::string details(const std::string& title, const std::string& html);

// These give the English with its labels marked, so that a label `a` is not taken for a word.
std::string sentence(const Result& result, const Answer& answer);
/// Such as "More than 76% of its runs never meet h."
std::string condition(const Atom& atom);
/// Such as "never meet h".
std::string behaviour(const Atom& atom);

/// The formula, which breaks between atoms where it can.
std::string formula_box(const Answer& answer);

/// The section with the answer's example runs, if it has any, and with drawings of small chains.
std::string examples(const Result& result, const Answer* answer);

}  // namespace probspec::report
