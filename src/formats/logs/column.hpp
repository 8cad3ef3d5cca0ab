// One column of a log's table, filled cell by cell in little memory.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/logs/cell.hpp"
#include "formats/logs/dictionary.hpp"
#include "support/job.hpp"

namespace probspec::formats {

using Row = std::uint32_t;

/// The values of a list of cells under some notations, which agree on all of them.
struct Reading {
  Notations notations = kAnyNotation;
  std::vector<double> numbers;
  std::vector<std::int32_t> fine;  ///< Zeros at its end are left out.

  CellValue operator[](std::size_t index) const {
    return {numbers[index], index < fine.size() ? fine[index] : 0};
  }
};

/// The codes of short texts that the columns of a table met lately, so that most cells need no search.
struct RecentCodes {
  static constexpr std::size_t kBytes = 32;
  struct RecentCode {
    std::array<std::uint64_t, kBytes / 8> words{};  ///< The text, filled up with zeros.
    const Dictionary* texts = nullptr;
    std::uint32_t code = 0;
  };

  std::vector<RecentCode> entries = std::vector<RecentCode>(1024);
  std::vector<std::uint32_t> codes;  ///< Scratch space.
};

/// A column holds a code for each cell and each distinct text once. One with many distinct texts, such as
/// times or measurements, is condensed: it then holds values alone, or nothing if its cells have none.
class LogColumn {
 public:
  /// Each keeps more than the one before.
  enum class Keep {
    values,
    values_or_texts,  ///< The texts, if they turn out to have no values.
    texts,
  };
  /// A cell that explains why the column cannot be read in some way.
  struct Witness {
    Row row = 0;
    std::string text;
  };

  LogColumn(std::string column_name, Keep keep, const support::Job& job)
      : name(std::move(column_name)), keep_(keep), job_(&job) {}

  void reserve(std::size_t rows);
  void add(std::string_view text);
  /// Adds every `stride`th cell. The cells hold no zero byte, and RecentCodes::kBytes may be read from each.
  void add_padded(std::span<const std::string_view> cells, std::size_t stride, RecentCodes& recent);
  /// Adds empty cells up to this number of rows.
  void pad(Row rows);
  /// Fills an empty column at once. NaN stands for an empty cell.
  void assign(std::span<const double> numbers);
  /// Works out the readings, once all cells are there. Nothing below may be called before.
  void finish();
  /// Drops the other readings, if one has any of these notations.
  void prefer(Notations notations);
  void clear();

  Row rows() const { return rows_; }
  bool has_texts() const { return !is_condensed_; }
  const Dictionary& texts() const { return texts_; }
  std::uint32_t code(Row row) const { return is_wide_ ? wide_[row] : narrow_[row]; }
  std::string_view text(Row row) const { return texts_[code(row)]; }
  bool has_empty_cell() const { return has_empty_cell_; }
  Row first_row_with(std::uint32_t text_code) const;

  /// Whether no cell says anything.
  bool is_blank() const { return !readings_.empty() && readings_[0].notations == kAnyNotation; }
  /// Every way in which all the cells can be read: none for a column of text, several for an ambiguous one.
  const std::vector<Reading>& readings() const { return readings_; }
  CellValue value(const Reading& reading, Row row) const { return reading[is_condensed_ ? row : code(row)]; }
  /// Whether there is just one reading, and it has one of these notations.
  bool is(Notations notations) const {
    return readings_.size() == 1 && (readings_[0].notations & notations) != 0;
  }
  double number(Row row) const { return readings_[0].numbers[is_condensed_ ? row : code(row)]; }
  bool is_empty(Row row) const {
    return readings_.empty() ? has_texts() && code(row) == 0 : std::isnan(number(row));
  }

  /// The cell that left no reading, or else the first that has two.
  const Witness& witness() const { return witness_; }
  /// The first time that has a zone where the times before it have none, or the other way round.
  const std::optional<Witness>& zone_witness() const { return zone_witness_; }

  std::string name;

 private:
  static constexpr std::uint32_t kMostNarrowCode = 255;
  static constexpr std::uint32_t kManyTexts = 4096;

  void add_codes(std::span<const std::uint32_t> codes);
  void add_value(std::string_view text, Row index);
  void append(Reading& reading, CellValue value) const;
  void read_texts();
  void condense();

  Keep keep_;
  const support::Job* job_;
  Row rows_ = 0;
  std::size_t expected_rows_ = 0;
  bool has_empty_cell_ = false;
  bool is_wide_ = false;
  bool is_condensed_ = false;
  Dictionary texts_;
  std::vector<std::uint8_t> narrow_;
  std::vector<std::uint32_t> wide_;
  std::vector<Reading> readings_;  // By row if condensed, else by code.
  Witness witness_;
  std::optional<bool> has_zones_;
  std::optional<Witness> zone_witness_;
};

}  // namespace probspec::formats
