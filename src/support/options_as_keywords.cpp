// Messages name options as flags. This respells them for Python, by the kinds in the table.
#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "probspec/options.hpp"
#include "support/python_string.hpp"

namespace probspec {

namespace {

namespace respelling {

using support::python_string;
using Text = std::string_view;
constexpr std::size_t kNowhere = Text::npos;

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

bool is_alphanumeric(char c) {
  return is_letter(c) || (c >= '0' && c <= '9');
}

bool is_number(Text word) {
  double value = 0;
  const char* end = word.data() + word.size();
  return !word.empty() && !is_letter(word[0]) && std::from_chars(word.data(), end, value).ptr == end;
}

/// The length of the quotation that opens the text; 0 if none does. The mark in "PRISM's" closes nothing.
std::size_t quotation_length(Text text) {
  if (text.empty() || Text("'\"`").find(text[0]) == kNowhere) return 0;
  for (std::size_t end = 1; end < text.size(); ++end) {
    if (text[end] != text[0]) continue;
    if (text[0] == '"' || end + 1 == text.size() ||
        !(is_alphanumeric(text[end + 1]) || text[end + 1] == text[0]))
      return end + 1;
  }
  return 0;
}

/// The word that opens the text, without the punctuation of the sentence after it.
Text first_word(Text text) {
  if (const std::size_t length = quotation_length(text)) return text.substr(0, length);
  const Text word = text.substr(0, text.find_first_of(" \n\x1b"));
  const Text bare = word.substr(0, word.find_last_not_of(".,;:)?") + 1);
  return word.substr(bare.size()).starts_with("...") ? word.substr(0, bare.size() + 3) : bare;
}

/// The length of a leading "dir/file.ext: " or "file.ext:12: ". Such a name may hold spaces.
std::size_t location_length(Text message) {
  const std::size_t colon = message.find(':');
  if (colon == kNowhere) return 0;
  const std::size_t dot = message.rfind('.', colon);
  if (dot == kNowhere || message.substr(0, colon).find_first_of(";,\n") != kNowhere) return 0;
  const Text extension = message.substr(dot + 1, colon - dot - 1);
  return !extension.empty() && is_letter(extension[0]) && std::ranges::all_of(extension, is_alphanumeric)
             ? colon
             : 0;
}

std::string python_constant(Text value) {
  if (value == "true") return "True";
  if (value == "false") return "False";
  return is_number(value) || value == "..." ? std::string(value) : python_string(value);
}

/// From "N=5,p=0.3", or from one label, whose expression may hold commas.
std::string python_dict(Text list, bool is_label) {
  std::string items;
  while (!list.empty()) {
    const Text item = list.substr(0, is_label ? kNowhere : list.find(','));
    list.remove_prefix(std::min(list.size(), item.size() + 1));
    const std::size_t sign = std::min(item.find('='), item.size());
    const Text value = item.substr(std::min(sign + 1, item.size()));
    items += (items.empty() ? "" : ", ") + python_string(item.substr(0, sign)) + ": " +
             (is_label ? python_string(value) : python_constant(value));
  }
  return "{" + items + "}";
}

bool is_choice(const Option& option, Text word) {
  return ("|" + std::string(option.placeholder) + "|").find("|" + std::string(word) + "|") != kNowhere;
}

/// In "give --order time", the last word of the clause is a value, unless it is one that often ends a clause.
bool is_closing_name(Text word, Text after) {
  constexpr Text kProse[] = {"too",   "instead", "alone", "again", "only",
                             "first", "out",     "names", "gives", "does"};
  return (after.empty() || after[0] == ';' || after[0] == '.') && std::ranges::count(kProse, word) == 0;
}

/// The word after a flag as a value in Python; nothing if the sentence merely goes on.
std::optional<std::string> python_value(const Option& option, Text word, Text after) {
  if (word.empty() || word.starts_with("--")) return std::nullopt;
  const bool quoted = quotation_length(word) != 0;
  const Text bare = quoted ? word.substr(1, word.size() - 2) : word;
  const bool placeholder = bare == option.placeholder;
  switch (option.kind) {
    case Option::Kind::flag: return std::nullopt;
    case Option::Kind::integer:
    case Option::Kind::number:
      return is_number(bare) || placeholder ? std::optional(std::string(bare)) : std::nullopt;
    case Option::Kind::choice:
      return is_choice(option, bare) ? std::optional(python_string(bare)) : std::nullopt;
    case Option::Kind::definitions:
      if (bare.find('=') == kNowhere) return std::nullopt;
      return python_dict(bare, option.name == "label");
    default:
      if (quoted || placeholder || !std::ranges::all_of(bare, is_letter)) return python_string(bare);
      if (option.kind != Option::Kind::text && option.kind != Option::Kind::names) return std::nullopt;
      return is_closing_name(word, after) ? std::optional(python_string(word)) : std::nullopt;
  }
}

/// Respells the flag that opens `rest`, and moves past it and its value.
std::string keyword(const Option& option, Text& rest, const Definitions& renamed) {
  rest.remove_prefix(2 + option.name.size());
  std::string name(option.name);
  std::ranges::replace(name, '-', '_');
  for (const auto& [from, to] : renamed)
    if (from == option.name) name = to;
  if (option.kind == Option::Kind::flag) return name + (option.name == "ask" ? "=" : "=True");
  const Text word = rest.starts_with(' ') ? first_word(rest.substr(1)) : "";
  std::optional<std::string> value =
      python_value(option, word, rest.substr(word.empty() ? 0 : 1 + word.size()));
  if (!value) {
    // The sign tells keywords such as `by` and `where` from the words of the sentence.
    const bool numeric = option.kind == Option::Kind::integer || option.kind == Option::Kind::number;
    return numeric || name.find('_') != kNowhere ? name : name + "=";
  }
  rest.remove_prefix(1 + word.size());
  if (option.kind == Option::Kind::choice && rest.starts_with(" or ")) {
    if (const Text other = first_word(rest.substr(4)); is_choice(option, other)) {
      *value += " or " + python_string(other);
      rest.remove_prefix(4 + other.size());
    }
  }
  return name + "=" + *value;
}

const Option* opening_flag(Text text) {
  if (!text.starts_with("--")) return nullptr;
  const Option* option = find_option(first_word(text).substr(2));
  return option != nullptr && (option->commands & Option::python) != 0 ? option : nullptr;
}

}  // namespace respelling

}  // namespace

std::string as_keywords(std::string_view message, std::span<const std::string> verbatim,
                        const Definitions& renamed) {
  using namespace respelling;
  std::vector<Text> at_risk;
  for (const std::string& name : verbatim)
    if (name.find("--") != kNowhere) at_risk.emplace_back(name);
  std::string result(message.substr(0, message.starts_with("--") ? 0 : location_length(message)));
  Text rest = message.substr(result.size());
  while (!rest.empty()) {
    const char before = result.empty() ? ' ' : result.back();
    std::size_t kept = is_alphanumeric(before) ? 0 : quotation_length(rest);
    for (const Text name : at_risk)
      if (rest.starts_with(name)) kept = std::max(kept, name.size());
    const bool begins_word = before == ' ' || before == '(' || before == '\n';
    if (const Option* option = kept == 0 && begins_word ? opening_flag(rest) : nullptr) {
      result += keyword(*option, rest, renamed);
    } else {
      kept = std::max<std::size_t>(kept, 1);
      result += rest.substr(0, kept);
      rest.remove_prefix(kept);
    }
  }
  return result;
}

}  // namespace probspec
