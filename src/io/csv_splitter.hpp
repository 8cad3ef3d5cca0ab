// Splits the rows of a table into cells, as RFC 4180 has it, but with any separator.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/job.hpp"

namespace probspec::io {

/// Without blanks at its ends, nor the invisible characters that come with pasting and joining files.
std::string_view trimmed_cell(std::string_view text);

/// The place of the first quote that is not doubled, in the text after an opening one; npos if there is none.
std::size_t closing_quote(std::string_view quoted);

class CsvSplitter {
 public:
  enum class Outcome { row, open_quote, text_after_quote };

  CsvSplitter(char separator, const support::Job& job) : separator_(separator), job_(job) {}

  /// Takes the first row off `text`, which is not empty and ends in a newline. On a fault, it leaves `text`.
  Outcome split(std::string_view& text);
  /// Trimmed and without quotes. They last as long as the text, and until the next split.
  std::span<const std::string_view> cells() const { return {cells_.data(), count_}; }
  /// How many line breaks the cells hold.
  std::size_t inner_lines() const { return inner_lines_; }
  std::string fault(Outcome outcome) const;

 private:
  Outcome read_odd_cell(const char*& at, const char* end, std::string_view& cell);

  char separator_;
  const support::Job& job_;
  std::vector<std::string_view> cells_;
  std::size_t count_ = 0;
  std::size_t inner_lines_ = 0;
  std::deque<std::string> unescaped_;
  std::string_view stray_text_;
};

/// The fast way through the usual rows: those with `width` cells, none of which is quoted, guarded, padded or
/// a comment. Takes as many as open `text` and fit into `cells`, and returns their number. The text must be a
/// TextStream's.
std::size_t split_plain_rows(std::string_view& text, char separator, std::size_t width,
                             std::span<std::string_view> cells);

/// The text as a cell that no spreadsheet runs as a formula and that trimming leaves whole: where needed,
/// with an apostrophe before it, which is the spreadsheets' own mark for text.
std::string guarded_cell(std::string_view text);
/// Undoes guarded_cell().
std::string_view unguarded_cell(std::string_view cell);

}  // namespace probspec::io
