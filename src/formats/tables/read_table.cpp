#include "formats/tables/read_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "formats/logs/cell.hpp"
#include "formats/logs/column_names.hpp"
#include "formats/logs/dictionary.hpp"
#include "formats/probabilities.hpp"
#include "io/lines.hpp"
#include "io/source.hpp"
#include "model/chain_builder.hpp"
#include "support/spelling.hpp"

namespace probspec::formats {

namespace {

using model::State;

class ChainTableReader {
 public:
  ChainTableReader(CsvTable& csv, const LoadOptions& options, support::Job& job)
      : csv_(csv), options_(options), job_(job), builder_(csv.path(), job, options.normalize) {}

  model::Chain read() {
    csv_.layout().kind == TableKind::matrix ? read_matrix() : read_edges();
    if (!first_) throw InputError("the table has no rows", csv_.path());
    const State start = options_.initial.empty() ? *first_ : named_start();
    const std::vector<model::ProbabilityId> weights = read_weights();
    if (options_.normalize) note_if_transposed(weights);
    add_rows(weights);

    const std::size_t states = rows_.size();
    std::vector<model::Label> labels;
    model::Valuations valuations{.variables{{.name = "state", .mask = ~std::uint64_t{0}}},
                                 .words_per_state = 1};
    job_.claim(states * states / 8);
    for (State state = 0; state < states; ++state) {
      job_.poll();
      valuations.variables[0].value_names.emplace_back(name(state));
      valuations.words.push_back(state);
      if (name(state) == "init" && state != start)
        throw InputError(
            "the label 'init' is built in, for the start; rename that state, or give --initial init",
            csv_.path());
      if (name(state) == "init") continue;
      labels.push_back({std::string(name(state)), support::Bitset(states)});
      labels.back().states.set(state);
    }
    const std::optional<std::string> twins = alike_names(valuations.variables[0].value_names);
    model::Chain chain =
        builder_.finish({{start, model::ProbabilityPool::kOne}}, std::move(labels), std::move(valuations));
    if (twins) chain.notices.push_back({fmt::format("{}: {} count as two states", csv_.path(), *twins)});
    for (const std::string& text : doubts_) chain.notices.push_back({csv_.path() + ": " + text});
    return chain;
  }

 private:
  struct TableEdge {
    State target;
    std::uint32_t weight;  // A code of `weights_`.
  };
  struct StateRow {
    std::size_t line = 0;  // 0 if it has none.
    std::vector<TableEdge> entries;
  };

  std::string_view name(State state) const { return names_[state + 1]; }

  State state_named(std::string_view cell, std::size_t line) {
    const std::string_view text = io::unguarded_cell(cell);
    if (text.empty()) throw InputError("a state has no name", csv_.path(), line);
    const State state = names_.code_of(text, job_) - 1;
    if (state < rows_.size()) return state;
    if (const auto fault = io::label_name_fault(text)) throw InputError(*fault, csv_.path(), line);
    if (state == kMaxNamedStates) {
      throw InputError(
          fmt::format("there are more than {} states, the limit for a table; a .tra file has none",
                      kMaxNamedStates),
          csv_.path(), line);
    }
    rows_.emplace_back();
    return state;
  }

  State begin_row(std::string_view cell) {
    const State state = state_named(cell, csv_.line());
    if (!first_) first_ = state;
    if (rows_[state].line == 0) rows_[state].line = csv_.line();
    return state;
  }

  void add(State source, State target, std::string_view cell) {
    const std::uint32_t weight = weights_.code_of(cell, job_);
    if (weight == weight_lines_.size()) weight_lines_.push_back(csv_.line());
    job_.grow(rows_[source].entries);
    rows_[source].entries.push_back({target, weight});
  }

  void read_matrix() {
    const TableLayout& layout = csv_.layout();
    std::vector<std::pair<std::size_t, State>> targets;
    for (std::size_t at = 1; at < layout.header.size(); ++at) {
      if (layout.header[at].empty()) continue;
      targets.emplace_back(at, state_named(layout.header[at], layout.header_line));
      if (targets.size() > rows_.size())
        throw InputError(fmt::format("two columns are called {}", io::shown(layout.header[at])), csv_.path(),
                         layout.header_line);
    }
    while (csv_.next()) {
      const std::span<const std::string_view> cells = csv_.cells();
      const State source = begin_row(cells[0]);
      if (rows_[source].line != csv_.line())
        csv_.fail(
            fmt::format("the state {} has a row already, in line {}; if this is a log, name its column of "
                        "episodes with --episode",
                        io::shown(cells[0]), rows_[source].line));
      for (const auto& [at, target] : targets) {
        if (!cells[at].empty() && cells[at] != "0" && cells[at] != "-") add(source, target, cells[at]);
      }
      for (std::size_t at = 1; targets.size() + 1 < cells.size() && at < cells.size(); ++at) {
        if (layout.header[at].empty() && !cells[at].empty())
          csv_.fail(fmt::format("{} stands in a column with no name", io::shown(cells[at])));
      }
    }
    // Rescaling would hide that a margin of sums is no state.
    if (!targets.empty() && is_name_of_sum(name(targets.back().second))) {
      throw InputError(
          fmt::format("the last column, {}, seems to hold sums; remove it, or rename it if it is a state",
                      io::shown(name(targets.back().second))),
          csv_.path(), layout.header_line);
    }
    if (rows_.size() > targets.size() && is_name_of_sum(name(static_cast<State>(rows_.size() - 1))))
      throw InputError("the row seems to hold sums; remove it, or rename it if it is a state", csv_.path(),
                       rows_.back().line);
    require_matching_names(targets.size());
  }

  // A name that a row has and no column, beside a like one that a column has and no row, is one state spelled
  // twice.
  void require_matching_names(std::size_t columns) {
    std::set<std::string> rowless;
    for (State state = 0; state < columns; ++state) {
      if (rows_[state].line == 0) rowless.insert(column_key(name(state)));
    }
    for (auto state = static_cast<State>(columns); state < rows_.size(); ++state) {
      if (!rowless.contains(column_key(name(state)))) continue;
      throw InputError(fmt::format("the state {} is spelled differently in the header; write both alike",
                                   io::shown(name(state))),
                       csv_.path(), rows_[state].line);
    }
    if (rowless.empty() || rows_.size() == columns) return;
    const auto column = static_cast<State>(std::ranges::find(rows_, 0U, &StateRow::line) - rows_.begin());
    doubts_.push_back(
        fmt::format("{} has a row and no column, and {} a column and no row; they count as two states",
                    io::shown(name(static_cast<State>(columns))), io::shown(name(column))));
  }

  void note_if_transposed(const std::vector<model::ProbabilityId>& ids) {
    std::vector<double> row_sums(rows_.size());
    for (State state = 0; state < rows_.size(); ++state) {
      for (const TableEdge entry : rows_[state].entries) row_sums[state] += weight(ids, entry);
    }
    if (are_sums_of_distributions(column_sums(ids)) && !are_sums_of_distributions(row_sums))
      doubts_.emplace_back(
          "the columns sum to 1 and the rows do not; the rows were rescaled, but the table may need "
          "transposing");
  }

  double weight(const std::vector<model::ProbabilityId>& ids, TableEdge entry) {
    return ids[entry.weight] == kZero ? 0 : builder_.pool().value(ids[entry.weight]);
  }

  void read_edges() {
    const TableLayout& layout = csv_.layout();
    for (const std::string& heading : layout.header) {
      if (column_key(heading) != "action" && column_key(heading) != "choice") continue;
      throw InputError(fmt::format("the edges have a column {}, so they are those of an MDP and no chain; in "
                                   "Python, give them to Mdp",
                                   io::shown(heading)),
                       csv_.path(), layout.header_line);
    }
    while (csv_.next()) {
      const std::span<const std::string_view> cells = csv_.cells();
      if (cells[layout.edges.weight].empty()) csv_.fail("the edge has no probability");
      const State source = begin_row(cells[layout.edges.source]);
      add(source, state_named(cells[layout.edges.target], csv_.line()), cells[layout.edges.weight]);
    }
  }

  State named_start() const {
    std::vector<std::string> names;
    for (State state = 0; state < rows_.size(); ++state) {
      if (name(state) == options_.initial) return state;
      names.emplace_back(name(state));
    }
    throw InputError(
        fmt::format("in --initial: there is no state {}; did you mean {}?", io::shown(options_.initial),
                    io::shown(*support::nearest_name(options_.initial, names))),
        csv_.path());
  }

  static std::string_view without_percent(std::string_view text) {
    return text.ends_with('%') ? io::trimmed_cell(text.substr(0, text.size() - 1)) : text;
  }

  // One table has one decimal mark, which its cells must settle between them.
  bool has_decimal_commas() const {
    Notations possible = kAnyNumber;
    std::uint32_t first_mark = 0;
    for (std::uint32_t code = 1; code < weights_.size(); ++code) {
      const std::string_view text = without_percent(weights_[code]);
      const Notations fitting =
          parse_cell(text, kDecimalPoint).notations | parse_cell(text, kDecimalComma).notations;
      if (fitting == 0) continue;  // A fraction, or a fault that is reported later.
      // Where semicolons part the cells, a point may well group thousands.
      if (first_mark == 0 &&
          text.find_first_of(csv_.layout().separator == ';' ? ",." : ",") != std::string_view::npos)
        first_mark = code;
      possible &= fitting;
      if (possible == 0)
        throw InputError(
            fmt::format("{} has another decimal mark than the numbers before it", io::shown(text)),
            csv_.path(), weight_lines_[code]);
    }
    if (possible != kAnyNumber || first_mark == 0) return possible == kDecimalComma;
    if (!options_.normalize)
      return weights_[first_mark].find(',') != std::string_view::npos;  // No probability is in the thousands.
    throw InputError(unsettled_mark(io::shown(weights_[first_mark])), csv_.path(), weight_lines_[first_mark]);
  }

  // A decimal as parse_probability() takes it. Any other cell is a fraction or a fault, and stays as it is.
  static std::string plain_weight(std::string_view cell, bool has_commas) {
    const ParsedCell number = parse_cell(without_percent(cell), kAnyNumber);
    if (number.notations == 0) return std::string(cell);
    std::string text(without_percent(cell));
    std::erase_if(text, [&](char letter) {
      return letter == (has_commas ? '.' : ',') || letter == ' ' || letter == '\'' || (letter & 0x80) != 0;
    });
    std::ranges::replace(text, ',', '.');
    if (number.value.number < 0 && !text.starts_with('-')) text.insert(0, 1, '-');  // It was U+2212.
    return cell.ends_with('%') ? text + "e-2" : text;
  }

  std::vector<model::ProbabilityId> read_weights() {
    const bool has_commas = has_decimal_commas();
    std::vector<model::ProbabilityId> ids{kZero};
    for (std::uint32_t code = 1; code < weights_.size(); ++code) {
      job_.poll();
      try {
        ids.push_back(parse_probability(plain_weight(weights_[code], has_commas), builder_.pool()));
      } catch (const InputError& error) {
        throw InputError(error.cause(), csv_.path(), weight_lines_[code]);
      }
    }
    return ids;
  }

  void add_rows(const std::vector<model::ProbabilityId>& ids) {
    for (State state = 0; state < rows_.size(); ++state) {
      job_.poll();
      for (const TableEdge entry : rows_[state].entries) {
        if (ids[entry.weight] != kZero) builder_.add(entry.target, ids[entry.weight]);
      }
      const auto fault = builder_.close_row();
      if (!fault) continue;
      throw InputError(
          fmt::format("from {}: {}{}", io::shown(name(state)), *fault, transpose_hint(column_sums(ids))),
          csv_.path(), rows_[state].line);
    }
  }

  std::vector<double> column_sums(const std::vector<model::ProbabilityId>& ids) {
    std::vector<double> sums(rows_.size());
    for (const StateRow& row : rows_) {
      for (const TableEdge entry : row.entries) sums[entry.target] += weight(ids, entry);
    }
    return sums;
  }

  CsvTable& csv_;
  const LoadOptions& options_;
  support::Job& job_;
  model::ChainBuilder builder_;
  Dictionary names_;
  Dictionary weights_;
  std::vector<std::size_t> weight_lines_{0};  // By code: where it first occurs.
  std::vector<StateRow> rows_;
  std::optional<State> first_;
  std::vector<std::string> doubts_;
};

}  // namespace

model::Chain read_chain_table(CsvTable& csv, const LoadOptions& options, support::Job& job) {
  return ChainTableReader(csv, options, job).read();
}

}  // namespace probspec::formats
