#include "support/spelling.hpp"

#include <algorithm>
#include <numeric>

namespace probspec::support {

namespace {

constexpr std::size_t kComparedLetters = 100;

char lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(to[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view typed, const std::vector<std::string>& names) {
  std::optional<std::string> nearest;
  std::size_t least = 0;
  for (const std::string_view name : names) {
    const std::size_t edits =
        edit_distance(typed.substr(0, kComparedLetters), name.substr(0, kComparedLetters));
    if (!nearest || edits < least) {
      nearest = name;
      least = edits;
    }
  }
  return nearest;
}

}  // namespace probspec::support
