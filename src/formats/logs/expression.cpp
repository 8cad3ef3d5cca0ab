// The nodes of an expression come with each operator after its operands, which is already the program of a
// stack machine. Values are doubles, with NaN for an empty cell. A comparison of texts becomes one operand of
// its own.
#include "formats/logs/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "formats/logs/cell.hpp"
#include "formats/logs/parsed_expression.hpp"
#include "io/lines.hpp"
#include "io/source.hpp"

namespace probspec::formats {

namespace {

using language::Op;
using SyntaxNode = ParsedExpression::Node;

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

bool is_comparison(Op op) {
  return op == Op::equal || op == Op::not_equal || op == Op::less || op == Op::less_equal ||
         op == Op::greater || op == Op::greater_equal;
}

bool is_connective(Op op) {
  return op == Op::logical_not || op == Op::logical_and || op == Op::logical_or || op == Op::implies ||
         op == Op::iff;
}

// A unary operator takes `right`.
double apply_operator(Op op, double left, double right) {
  if (op == Op::logical_and && (left == 0 || right == 0)) return 0;
  if (op == Op::logical_or && (left == 1 || right == 1)) return 1;
  if (op == Op::implies && (left == 0 || right == 1)) return 1;
  if (std::isnan(left) || std::isnan(right)) return kNoValue;
  switch (op) {
    case Op::logical_and: return 1;
    case Op::logical_or:
    case Op::implies: return 0;
    case Op::logical_not: return 1 - right;
    case Op::iff:
    case Op::equal: return left == right ? 1 : 0;
    case Op::not_equal: return left != right ? 1 : 0;
    case Op::less: return left < right ? 1 : 0;
    case Op::less_equal: return left <= right ? 1 : 0;
    case Op::greater: return left > right ? 1 : 0;
    case Op::greater_equal: return left >= right ? 1 : 0;
    case Op::negate: return -right;
    case Op::add: return left + right;
    case Op::subtract: return left - right;
    case Op::multiply: return left * right;
    case Op::divide: return left / right;
    case Op::minimum: return std::min(left, right);
    case Op::maximum: return std::max(left, right);
    case Op::power: return std::pow(left, right);
    case Op::modulo: return left - std::abs(right) * std::floor(left / std::abs(right));
    case Op::logarithm: return std::log(left) / std::log(right);
    case Op::floor: return std::floor(right);
    case Op::ceil: return std::ceil(right);
    case Op::round: return std::floor(right + 0.5);
    default: throw InputError(fmt::format("{} cannot be used on a log", language::spelling(op)));
  }
}

// The time in a cell, on the clock as written unless `in_utc`.
double time_in_cell(std::string_view text, bool in_utc, const std::string& column) {
  if (is_missing(text)) return kNoValue;
  const ParsedCell cell = parse_time(text, kAnyDate);
  if (cell.notations == 0)
    throw InputError(fmt::format("{} in the column {} is no date", io::shown(text), io::shown(column)));
  if (parse_time(text, kAnyDate & ~cell.notations).notations != 0) {
    throw InputError(
        fmt::format("in {} of the column {}, day and month could be swapped; write dates as 2025-01-31",
                    io::shown(text), io::shown(column)));
  }
  return cell.value.number + 1e-9 * cell.value.fine + (in_utc ? 0 : cell.zone_seconds);
}

class ColumnProgram {
 public:
  ColumnProgram(std::string_view expression, const OperandFinder& finder, const support::Job& job) {
    const ParsedExpression parsed(expression, job);
    for (const SyntaxNode& node : parsed.nodes()) {
      job.poll();
      if (node.kind == SyntaxNode::Kind::name || node.kind == SyntaxNode::Kind::label) {
        const auto [is_text, content] = parsed.name(node);
        if (is_text) {
          push({.text = content}, {});
        } else {
          const ColumnOperand operand =
              (node.kind == SyntaxNode::Kind::name ? finder.column : finder.label)(content);
          push({operand.is_truth_value, operand}, {.read = operand.number});
        }
      } else if (node.kind == SyntaxNode::Kind::unary || node.kind == SyntaxNode::Kind::binary ||
                 node.kind == SyntaxNode::Kind::choose) {
        add_operator(node);
      } else {
        push({.is_truth_value = node.kind == SyntaxNode::Kind::boolean,
              .is_rounded = parsed.is_long_integer(node)},
             {.constant = parsed.number(node)});
      }
    }
    assert(types_.size() == 1);
    require(types_[0], true);
    stack_.resize(code_.size());
  }

  double run(std::size_t item, EmptyCell empty) {
    std::size_t top = 0;
    for (const ColumnInstruction& step : code_) {
      top -= step.operands;
      double& result = stack_[top++];
      if (step.operands == 0) {
        result = step.read ? step.read(item) : step.constant;
        if (empty == EmptyCell::falsifies && std::isnan(result)) return kNoValue;
      } else if (step.operands < 3) {
        result = apply_operator(step.op, result, stack_[top + step.operands - 2]);
      } else if (!std::isnan(result)) {
        result = stack_[result != 0 ? top : top + 1];
      }
    }
    return stack_[0];
  }

  std::vector<std::string> absent_texts() const {
    std::vector<std::string> absent;
    for (const auto& [description, was_seen] : sought_) {
      if (!*was_seen) absent.push_back(description);
    }
    return absent;
  }

 private:
  struct ColumnInstruction {
    Op op = Op::literal;
    std::size_t operands = 0;
    double constant = 0;
    std::function<double(std::size_t)> read;
  };
  // What is known of a value on the stack. One with a `column` or `text` stems from a single instruction.
  struct Typed {
    bool is_truth_value = false;
    std::optional<ColumnOperand> column;
    std::optional<std::string> text;
    bool is_rounded = false;
  };

  void push(Typed type, ColumnInstruction instruction) {
    types_.push_back(std::move(type));
    code_.push_back(std::move(instruction));
  }

  static void require(const Typed& type, bool needs_truth_value) {
    if (type.text)
      throw InputError(fmt::format("the text {} can only be compared with a column", io::shown(*type.text)));
    if (type.column && !type.column->number) throw InputError(type.column->why_no_number);
    if (!needs_truth_value || type.is_truth_value) return;
    throw InputError(
        type.column ? fmt::format("the column {} holds numbers, not true and false; compare it with a number",
                                  io::shown(type.column->name))
                    : "a number stands where true or false is needed");
  }

  void add_operator(const SyntaxNode& node) {
    const std::size_t count = node.kind == SyntaxNode::Kind::unary    ? 1
                              : node.kind == SyntaxNode::Kind::binary ? 2
                                                                      : 3;
    const std::vector<Typed> operands(types_.end() - static_cast<std::ptrdiff_t>(count), types_.end());
    types_.resize(types_.size() - count);
    if (count == 2 && is_comparison(node.op)) {
      // Such a number would equal its neighbours too.
      if ((node.op == Op::equal || node.op == Op::not_equal) &&
          (operands[0].is_rounded || operands[1].is_rounded)) {
        throw InputError(
            "a number has too many digits to be compared exactly; if it is an id, write it as text, in "
            "single quotes");
      }
      if (auto read = text_comparison(node.op, operands[0], operands[1])) {
        code_.resize(code_.size() - 2);
        return push({true}, {.read = std::move(read)});
      }
    }
    for (std::size_t at = 0; at < count; ++at)
      require(operands[at], count == 3 ? at == 0 : is_connective(node.op));
    const bool is_truth_value = count == 3 ? operands[1].is_truth_value && operands[2].is_truth_value
                                           : is_comparison(node.op) || is_connective(node.op);
    push({is_truth_value}, {node.op, count});
  }

  // Unset if the comparison is none of texts.
  std::function<double(std::size_t)> text_comparison(Op op, const Typed& left, const Typed& right) {
    if (left.column && right.text) return compare_with_text(op, *left.column, *right.text, false);
    if (left.text && right.column) return compare_with_text(op, *right.column, *left.text, true);
    const auto is_text = [](const Typed& type) { return type.column && type.column->text; };
    if (!is_text(left) || !is_text(right) || (left.column->number && right.column->number)) return {};
    if (op != Op::equal && op != Op::not_equal) return {};
    return [op, first = left.column->text, second = right.column->text](std::size_t item) {
      if (first(item).empty() || second(item).empty()) return kNoValue;
      return apply_operator(op, first(item) == second(item) ? 0 : 1, 0);
    };
  }

  std::function<double(std::size_t)> compare_with_text(Op op, const ColumnOperand& column,
                                                       const std::string& text, bool text_is_left) {
    if (text.empty()) throw InputError("an empty cell has no value, so nothing equals ''");
    const auto compare = [=](double cell, double value) {
      return text_is_left ? apply_operator(op, value, cell) : apply_operator(op, cell, value);
    };
    const bool is_equality = op == Op::equal || op == Op::not_equal;
    const ParsedCell value =
        parse_cell(text, column.is_truth_value ? kTruthValue | kDecimalPoint : kDecimalPoint);
    if (column.number && value.notations != 0 && (!column.text || column.is_truth_value || !is_equality))
      return [=](std::size_t item) { return compare(column.number(item), value.value.number); };
    if (!column.text) {
      throw InputError(column.number ? fmt::format("the column {} holds numbers, and {} is none",
                                                   io::shown(column.name), io::shown(text))
                                     : column.why_no_number);
    }
    if (!is_equality) {
      const ParsedCell date = parse_time(text, kAnyDate);
      if (date.notations != kAnyDate)
        throw InputError(fmt::format(
            "text is compared with = and != only, and {} is no date such as '2025-01-31'", io::shown(text)));
      const double time = date.value.number + 1e-9 * date.value.fine;
      return [=](std::size_t item) {
        return compare(time_in_cell(column.text(item), date.has_zone, column.name), time);
      };
    }
    const auto was_seen = std::make_shared<bool>(false);
    sought_.emplace_back(fmt::format("{} in the column {}", io::shown(text), io::shown(column.name)),
                         was_seen);
    const bool is_ascii = std::ranges::all_of(text, [](char letter) { return (letter & 0x80) == 0; });
    return [=](std::size_t item) {
      const std::string_view cell = column.text(item);
      if (!is_ascii && io::valid_utf8(cell) != cell)
        throw InputError(
            fmt::format("the cell {} is not in UTF-8, so its letters are uncertain; save the file as UTF-8",
                        io::shown(cell)));
      if (cell == text) *was_seen = true;
      return cell.empty() ? kNoValue : compare(cell == text ? 0 : 1, 0);
    };
  }

  std::vector<ColumnInstruction> code_;
  std::vector<Typed> types_;
  std::vector<double> stack_;
  std::vector<std::pair<std::string, std::shared_ptr<bool>>> sought_;
};

}  // namespace

ConditionTruth evaluate_expression(std::string_view expression, const OperandFinder& finder,
                                   std::size_t items, EmptyCell empty, const support::Job& job) {
  ColumnProgram program(expression, finder, job);
  job.claim(items / 4);
  ConditionTruth result{support::Bitset(items), support::Bitset(items)};
  for (std::size_t item = 0; item < items; ++item) {
    job.poll();
    const double value = program.run(item, empty);
    if (value == 1) result.holds.set(item);
    if (std::isnan(value)) result.unknown.set(item);
  }
  result.absent_texts = program.absent_texts();
  return result;
}

ExpressionNames names_in_expression(std::string_view expression, const support::Job& job) {
  const ParsedExpression parsed(expression, job);
  ExpressionNames names;
  for (const SyntaxNode& node : parsed.nodes()) {
    if (node.kind != SyntaxNode::Kind::name) continue;
    auto [is_text, content] = parsed.name(node);
    names.has_text = names.has_text || is_text;
    if (!is_text) names.columns.push_back(std::move(content));
  }
  return names;
}

}  // namespace probspec::formats
