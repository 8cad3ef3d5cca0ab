#include "logic/step_bound.hpp"

#include <cstdint>

#include "logic/arithmetic.hpp"

namespace probspec::logic {

namespace {

constexpr std::uint32_t kMostSteps = 1'000'000'000;

std::optional<std::uint32_t> read_steps(Cursor& in) {
  const Token& first = in.peek();
  const auto value = read_arithmetic(in, {"step bound", "10"});
  if (!value) return {};
  if (value->get_den() != 1 || *value < 0)
    Cursor::fail(first, "a step bound must be a whole number, 0 or more, but this is " + value->get_str());
  if (*value > kMostSteps) Cursor::fail(first, "a step bound must not exceed " + std::to_string(kMostSteps));
  return static_cast<std::uint32_t>(value->get_num().get_ui());
}

}  // namespace

WrittenBound read_step_bound(Cursor& in) {
  const Token& sign = in.peek();
  if (sign.is_any({"{", "^"}))
    Cursor::unsupported(sign, "reward bounds are not supported, only step bounds such as <=10");
  if (sign.is("!=")) in.unexpected("a step bound with <=, <, >=, >, = or [a,b]");
  if (!sign.is_comparison() && !sign.is("[")) return {};
  in.take();
  const std::optional<std::uint32_t> steps = read_steps(in);
  std::optional<std::uint32_t> last = steps;
  if (sign.is("[")) {
    in.expect(",");
    last = read_steps(in);
    in.expect("]");
  }
  const std::string text(text_between(sign, in.previous()));
  if (!steps || !last) return {StepBound{}, text};
  if (*last < *steps || (sign.is("<") && *steps == 0))
    Cursor::fail(sign, "the bound " + text + " allows no step");
  if (sign.is("<=")) return {StepBound{0, steps}, {}};
  if (sign.is("<")) return {StepBound{0, *steps - 1}, {}};
  if (sign.is(">")) return {StepBound{*steps + 1, {}}, {}};
  if (!sign.is(">=")) return {StepBound{*steps, last}, {}};
  return *steps == 0 ? WrittenBound{} : WrittenBound{StepBound{*steps, {}}, {}};
}

}  // namespace probspec::logic
