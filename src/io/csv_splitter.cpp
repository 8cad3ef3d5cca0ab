#include "io/csv_splitter.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "io/encoding.hpp"
#include "io/lines.hpp"
#include "io/stream.hpp"

namespace probspec::io {

namespace {

constexpr std::size_t kStride = 64;
static_assert(kStride <= TextStream::kPadding);

// A bit for each separator and newline among the next kStride bytes.
inline std::uint64_t ends_in_stride(const char* at, char separator) {
  std::uint64_t ends = 0;
#ifdef __SSE2__
  for (std::size_t part = 0; part < kStride; part += 16) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at + part));
    const __m128i found = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(separator)),
                                       _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')));
    ends |= std::uint64_t{static_cast<unsigned>(_mm_movemask_epi8(found))} << part;
  }
#else
  for (std::size_t byte = 0; byte < kStride; ++byte)
    ends |= std::uint64_t{at[byte] == separator || at[byte] == '\n'} << byte;
#endif
  return ends;
}

// The next separator or newline. One of them must come before `end`.
inline const char* end_of_cell(const char* at, const char* end, char separator) {
  for (; static_cast<std::size_t>(end - at) >= kStride; at += kStride) {
    if (const std::uint64_t ends = ends_in_stride(at, separator); ends != 0)
      return at + std::countr_zero(ends);
  }
  while (*at != separator && *at != '\n') ++at;
  return at;
}

// Whether a cell that opens or ends with this byte surely has no quote or blank there.
inline bool is_plain_edge(char letter) {
  return static_cast<signed char>(letter) > '"';
}

bool opens_like_a_formula(std::string_view text) {
  return !text.empty() && (std::string_view("=+-@'#\r\n").find(text[0]) != std::string_view::npos);
}

bool ends_blank(std::string_view text) {
  const std::string_view inner = trimmed_cell(text);
  return inner.empty() || inner.data() + inner.size() != text.data() + text.size();
}

}  // namespace

std::string_view trimmed_cell(std::string_view text) {
  // The no-break space, the zero-width space and the byte-order mark.
  constexpr std::array<std::string_view, 3> kInvisible{"\xc2\xa0", "\xe2\x80\x8b", kByteOrderMark};
  for (std::size_t before = 0; text.size() != before;) {
    before = text.size();
    text = trimmed(text);
    if (text.empty() || (is_plain_edge(text.front()) && is_plain_edge(text.back()))) break;
    for (const std::string_view mark : kInvisible) {
      if (text.starts_with(mark)) text.remove_prefix(mark.size());
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
  }
  return text;
}

CsvSplitter::Outcome CsvSplitter::split(std::string_view& text) {
  assert(text.ends_with('\n'));
  inner_lines_ = 0;
  if (!unescaped_.empty()) unescaped_.clear();
  const char separator = separator_;
  const char* at = text.data();
  const char* const end = at + text.size();
  std::size_t count = 0;
  do {
    if (count == cells_.size()) [[unlikely]] {
      job_.grow(cells_);
      cells_.emplace_back();
    }
    std::string_view& cell = cells_[count++];
    const char* const stop = end_of_cell(at, end, separator);
    if (stop == at || (is_plain_edge(*at) && is_plain_edge(stop[-1]))) [[likely]] {
      cell = {at, static_cast<std::size_t>(stop - at)};
      at = stop;
    } else {
      const char* moved = at;  // So that `at` can stay in a register.
      if (const Outcome outcome = read_odd_cell(moved, end, cell); outcome != Outcome::row) return outcome;
      at = moved;
    }
  } while (*at++ != '\n');
  count_ = count;
  text = {at, static_cast<std::size_t>(end - at)};
  return Outcome::row;
}

// Stops at the separator or the end of the line.
std::size_t closing_quote(std::string_view quoted) {
  std::size_t close = quoted.find('"');
  while (close != std::string_view::npos && quoted.substr(close).starts_with("\"\""))
    close = quoted.find('"', close + 2);
  return close;
}

CsvSplitter::Outcome CsvSplitter::read_odd_cell(const char*& at, const char* end, std::string_view& cell) {
  const auto rest_of_cell = [&] {
    const char* const begin = at;
    at = end_of_cell(at, end, separator_);
    return trimmed_cell({begin, at});
  };
  if (std::string_view(at, end).starts_with(kByteOrderMark)) at += kByteOrderMark.size();
  while (is_blank(*at) && *at != separator_) ++at;
  if (*at != '"') {
    cell = rest_of_cell();
    return Outcome::row;
  }
  const std::string_view quoted(at + 1, end);
  const std::size_t close = closing_quote(quoted);
  if (close == std::string_view::npos) return Outcome::open_quote;
  cell = quoted.substr(0, close);
  inner_lines_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  if (cell.find('"') != std::string_view::npos) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t index = 0; index < close; index += cell[index] == '"' ? 2 : 1) plain += cell[index];
    cell = plain;
  }
  cell = trimmed_cell(cell);
  at += close + 2;
  stray_text_ = rest_of_cell();
  return stray_text_.empty() ? Outcome::row : Outcome::text_after_quote;
}

std::string CsvSplitter::fault(Outcome outcome) const {
  if (outcome == Outcome::open_quote) return "a quote is never closed";
  return "there is text after a closing quote: " + shown(stray_text_);
}

std::size_t split_plain_rows(std::string_view& text, char separator, std::size_t width,
                             std::span<std::string_view> cells) {
  const char* const end = text.data() + text.size();
  std::string_view* const last_row = cells.data() + (cells.size() - width);
  std::string_view* row = cells.data();
  std::string_view* cell = row;
  const char* row_text = text.data();
  const char* cell_text = row_text;
  const auto taken = [&] {
    text = {row_text, static_cast<std::size_t>(end - row_text)};
    return static_cast<std::size_t>(row - cells.data()) / width;
  };
  for (const char* stride = row_text; stride < end; stride += kStride) {
    std::uint64_t ends = ends_in_stride(stride, separator);
    if (static_cast<std::size_t>(end - stride) < kStride) ends &= (std::uint64_t{1} << (end - stride)) - 1;
    for (; ends != 0; ends &= ends - 1) {
      const char* const stop = stride + std::countr_zero(ends);
      // Quotes, '#' and blanks all come before '(' in ASCII.
      if (stop != cell_text && (static_cast<signed char>(*cell_text) < '(' || !is_plain_edge(stop[-1])))
        return taken();
      *cell++ = {cell_text, static_cast<std::size_t>(stop - cell_text)};
      cell_text = stop + 1;
      if ((*stop == '\n') != (cell == row + width)) return taken();
      if (*stop != '\n') continue;
      row = cell;
      row_text = cell_text;
      if (row > last_row) return taken();
    }
  }
  return taken();
}

std::string guarded_cell(std::string_view text) {
  if (!opens_like_a_formula(text) && trimmed_cell(text).size() == text.size()) return std::string(text);
  return "'" + std::string(text) + (ends_blank(text) || text.ends_with('\'') ? "'" : "");
}

std::string_view unguarded_cell(std::string_view cell) {
  if (cell.size() < 2 || cell[0] != '\'') return cell;
  const std::string_view text = cell.substr(1, cell.size() - (cell.ends_with('\'') ? 2 : 1));
  return guarded_cell(text) == cell ? text : cell;
}

}  // namespace probspec::io
