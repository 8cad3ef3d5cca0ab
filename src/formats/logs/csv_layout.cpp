// Each separator is tried on the first lines. The header is the first row that reads as one of a known kind;
// the rows above it must look like a title, so that a row of data is never taken for the header.
#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "formats/logs/cell.hpp"
#include "formats/logs/column_names.hpp"
#include "formats/logs/csv_table.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

constexpr std::string_view kSeparators = ",;\t|";
constexpr std::size_t kSampledRows = 100;
constexpr std::size_t kMostTitleRows = 20;

struct SampledRow {
  std::vector<std::string> cells;
  std::size_t filled = 0;  // How many are not empty.
  std::size_t line = 0;
  std::size_t end_offset = 0;
  std::size_t end_line = 0;
  bool is_comment = false;  // Its '#' is then left out, as NumPy writes the header so.
  bool ends_paragraph = false;
};
using SampledRows = std::span<const SampledRow>;

std::vector<SampledRow> sample_rows(std::string_view opening, char separator, const support::Job& job) {
  std::vector<SampledRow> rows;
  io::CsvSplitter splitter(separator, job);
  std::size_t line = 1;
  for (std::string_view text = opening; !text.empty() && rows.size() < kSampledRows; ++line) {
    job.poll();
    SampledRow row{.line = line};
    if (splitter.split(text) == io::CsvSplitter::Outcome::row) {
      row.cells.assign(splitter.cells().begin(), splitter.cells().end());
      line += splitter.inner_lines();
    } else {
      row.cells.emplace_back(text.substr(0, text.find('\n')));
      text.remove_prefix(row.cells[0].size() + 1);
    }
    row.filled = row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, ""));
    row.end_offset = opening.size() - text.size();
    row.end_line = line;
    row.is_comment = row.cells[0].starts_with('#');
    if (row.is_comment) row.cells[0] = std::string(io::trimmed(std::string_view(row.cells[0]).substr(1)));
    if (row.filled > 0) {
      rows.push_back(std::move(row));
    } else if (!rows.empty()) {
      rows.back().ends_paragraph = true;
    }
  }
  return rows;
}

bool is_weight(std::string_view cell) {
  if (cell.ends_with('%')) cell = io::trimmed_cell(cell.substr(0, cell.size() - 1));
  return parse_cell(cell.substr(0, cell.find('/')), kAnyNumber).notations != 0;
}

std::optional<EdgeColumns> edge_columns(const std::vector<std::string>& header) {
  const auto place = [&](std::initializer_list<std::string_view> names) {
    const auto is_named = [&](const std::string& cell) {
      return std::ranges::find(names, column_key(cell)) != names.end();
    };
    return std::ranges::count_if(header, is_named) != 1
               ? header.size()
               : static_cast<std::size_t>(std::ranges::find_if(header, is_named) - header.begin());
  };
  const EdgeColumns edges{
      place({"from", "source", "src", "fromstate", "origin", "state"}),
      place({"to", "target", "dst", "dest", "destination", "tostate", "next", "nextstate"}),
      place({"probability", "prob", "p", "weight", "count", "n", "frequency", "freq", "value"})};
  if (std::max({edges.source, edges.target, edges.weight}) == header.size()) return std::nullopt;
  return edges;
}

// Whether the first row heads a matrix: below it are numbers, mostly, and each row has a name of its own.
bool heads_matrix(SampledRows rows, bool has_episode) {
  const std::vector<std::string>& header = rows[0].cells;
  if (rows.size() < 2 || header.size() < 2) return false;
  // With a number in the corner too, this is the first row of a matrix without names, or of a .tra file.
  if (is_weight(header[0]) && is_weight(header[1])) return false;
  const std::set<std::string_view> columns(header.begin() + 1, header.end());
  std::set<std::string_view> names;
  std::size_t weights = 0;
  std::size_t others = 0;
  std::size_t shared = 0;
  for (const SampledRow& row : rows.subspan(1)) {
    if (row.is_comment || row.cells == header) continue;
    if (!names.insert(row.cells[0]).second && has_episode) return false;
    shared += columns.count(row.cells[0]);
    for (const std::string& cell : std::span(row.cells).subspan(1)) {
      if (!cell.empty()) ++(is_weight(cell) ? weights : others);
    }
  }
  const std::string corner = column_key(header[0]);
  const bool says_so = corner.starts_with("from") || (corner.empty() && names.size() == columns.size());
  // In a log that pandas saved, a few numbers of the index may be the headings of columns too.
  return weights > others && (has_episode ? 2 * shared > names.size() : shared > 0 || says_so);
}

struct TableShape {
  std::size_t width = 0;   // The commonest number of cells.
  std::size_t filled = 0;  // How many of them a full row fills.
};

TableShape shape_of(SampledRows rows) {
  std::map<std::size_t, std::size_t> uses;
  TableShape shape;
  for (const SampledRow& row : rows) {
    if (row.is_comment && row.filled == 1) continue;
    if (++uses[row.cells.size()] >= uses[shape.width]) shape.width = row.cells.size();
    shape.filled = std::max(shape.filled, row.filled);
  }
  shape.filled = std::min(shape.filled, shape.width);
  return shape;
}

class HeaderFinder {
 public:
  HeaderFinder(std::string_view opening, char separator, const IsEpisodeColumn& is_episode, bool expects_log,
               const support::Job& job)
      : rows_(sample_rows(opening, separator, job)),
        shape_(shape_of(rows_)),
        is_episode_(is_episode),
        expects_log_(expects_log),
        layout_{.separator = separator} {}

  // If no row is of a known kind, the header is the first wide one, for the error to list.
  TableLayout find() {
    const std::size_t surest = surest_header();
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      SampledRow& row = rows_[at];
      while (row.cells.size() > shape_.width && row.cells.back().empty()) row.cells.pop_back();
      // A line such as "Run,May" in a title gives way to a better header.
      if (at < surest) continue;
      const TableKind kind = kind_below(at);
      const bool is_first_wide = layout_.header.empty() && !row.is_comment &&
                                 row.cells.size() >= shape_.width && 2 * row.filled > shape_.width;
      if (is_first_wide || kind != TableKind::unknown) {
        layout_ = {kind,
                   layout_.separator,
                   row.cells,
                   row.line,
                   row.end_offset,
                   row.end_line + 1,
                   edge_columns(row.cells).value_or(EdgeColumns())};
      }
      const bool may_be_title = row.is_comment || row.ends_paragraph || row.filled < shape_.filled;
      if (kind != TableKind::unknown || !may_be_title) break;
    }
    return std::move(layout_);
  }

  std::size_t row_width() const { return shape_.width; }

 private:
  // 0 unless there is one for the episode.
  std::size_t usual_names(const SampledRow& row) const {
    const auto has = [&](ColumnRole role) {
      return std::ranges::any_of(row.cells,
                                 [&](const std::string& cell) { return has_usual_name(cell, role); })
                 ? 1U
                 : 0U;
    };
    if (std::ranges::none_of(row.cells, is_episode_) || std::ranges::any_of(row.cells, is_weight)) return 0;
    return 1 + has(ColumnRole::event) + has(ColumnRole::order);
  }

  // The first row with the most usual names, if it has two at least; else the first row.
  std::size_t surest_header() const {
    std::size_t surest = 0;
    std::size_t most = 1;
    for (std::size_t at = 0; at < std::min(rows_.size(), kMostTitleRows); ++at) {
      if (const std::size_t names = usual_names(rows_[at]); names > most)
        std::tie(surest, most) = std::pair(at, names);
    }
    return surest;
  }

  TableKind kind_below(std::size_t at) const {
    const SampledRow& row = rows_[at];
    if (2 * row.filled <= shape_.filled && !(shape_.width == 2 && row.cells[0].empty()))
      return TableKind::unknown;
    const bool has_episode = std::ranges::any_of(row.cells, is_episode_);
    if (!has_episode && edge_columns(row.cells)) return TableKind::edge_list;
    const bool is_surely_log = has_episode && (expects_log_ || is_episode_(row.cells[0]));
    if (!is_surely_log && heads_matrix(SampledRows(rows_).subspan(at), has_episode)) return TableKind::matrix;
    // With a number among its cells, a later row is data in which an event is called "run" or the like.
    const std::size_t unnamed_index = row.cells[0].empty() ? 1 : 0;
    const bool is_first_full = layout_.header.empty() && row.filled + unnamed_index >= shape_.filled;
    return has_episode && (is_first_full || usual_names(row) > 0) ? TableKind::log : TableKind::unknown;
  }

  std::vector<SampledRow> rows_;
  TableShape shape_;
  const IsEpisodeColumn& is_episode_;
  bool expects_log_;
  TableLayout layout_;
};

// A quote counts only where a cell may begin, spaces aside, and only if it is closed.
bool occurs_outside_quotes(char separator, std::string_view text) {
  if (text.find(separator) == std::string_view::npos) return false;  // The usual case, and much quicker.
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == separator) return true;
    if (text[at] != '"') continue;
    const std::size_t before = text.substr(0, at).find_last_not_of(' ');
    const char last = before == std::string_view::npos ? '\n' : text[before];
    if (last != '\n' && kSeparators.find(last) == std::string_view::npos) continue;
    const std::size_t length = io::closing_quote(text.substr(at + 1));
    if (length == std::string_view::npos) return text.find(separator, at) != std::string_view::npos;
    at += length + 1;
  }
  return false;
}

}  // namespace

TableLayout find_layout(std::string_view opening, const IsEpisodeColumn& is_episode, bool expects_log,
                        const support::Job& job) {
  std::string_view separators = kSeparators;
  if (opening.size() > 5 && io::lower_case(opening.substr(0, 4)) == "sep=" && opening[4] != '"' &&
      opening[4] != '\n' && opening[5] == '\n')
    separators = opening.substr(4, 1);
  TableLayout best;
  std::tuple<bool, bool, bool, std::size_t> best_merit;
  for (const char separator : separators) {
    if (separator != separators[0] && !occurs_outside_quotes(separator, opening)) continue;
    HeaderFinder finder(opening, separator, is_episode, expects_log, job);
    TableLayout layout = finder.find();
    const std::size_t width = layout.header.size();
    // A character that splits the header further than the rows is more likely part of a heading.
    const std::tuple merit(width > 1, layout.kind != TableKind::unknown, width <= finder.row_width(), width);
    if (merit > best_merit) std::tie(best, best_merit) = std::pair(std::move(layout), merit);
  }
  return best;
}

}  // namespace probspec::formats
