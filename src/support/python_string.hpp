// Text as Python code would spell it, for messages that show a keyword with its value.
#pragma once

#include <string>
#include <string_view>

namespace probspec::support {

/// In double quotes, or in single ones where that spares the escapes.
inline std::string python_string(std::string_view text) {
  const auto has = [&](char c) { return text.find(c) != std::string_view::npos; };
  const char mark = has('"') && !has('\'') ? '\'' : '"';
  std::string literal(1, mark);
  for (const char c : text) {
    if (c == mark || c == '\\') literal += '\\';
    literal += c;
  }
  return literal + mark;
}

}  // namespace probspec::support
