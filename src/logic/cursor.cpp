#include "logic/cursor.hpp"

#include <algorithm>
#include <utility>

namespace probspec::logic {

namespace {

std::string remedy(const Token& token) {
  if (token.is_any({"&&", "and", "AND", "∧"})) return "; write & for \"and\"";
  if (token.is_any({"||", "or", "OR", "∨"})) return "; write | for \"or\"";
  if (token.is_any({"~", "¬"})) return "; write ! for \"not\"";
  if (token.is_any({"->", "→", "⇒"})) return "; write => for \"implies\"";
  if (token.is("==")) return "; write = for \"equals\"";
  if (token.kind == TokenKind::text || token.is_any({"'", "“", "”", "‘", "’"}))
    return "; put labels in straight double quotes";
  if (token.is_any({"\"", "`"})) return "; this quote is never closed";
  return "";
}

}  // namespace

Cursor::Level::Level(Cursor& cursor) : cursor_(cursor) {
  if (cursor.nesting_ == kMaxNesting)
    fail(cursor.peek(), "the formula is nested more than " + std::to_string(kMaxNesting) + " deep");
  ++cursor.nesting_;
}

const Token& Cursor::peek(std::size_t ahead) const {
  return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
}

const Token& Cursor::take() {
  const Token& token = peek();
  ++position_;
  return token;
}

bool Cursor::accept(std::string_view word) {
  if (!peek().is(word)) return false;
  take();
  return true;
}

void Cursor::expect(std::string_view word) {
  if (!accept(word)) unexpected("'" + std::string(word) + "'");
}

void Cursor::expect_end() const {
  if (peek().kind != TokenKind::end) unexpected("an operator or the end");
}

bool Cursor::at_operator(std::size_t ahead) const {
  const Token& word = peek(ahead);
  const Token& next = peek(ahead + 1);
  if (word.is_any({"filter", "multi"})) return next.is("(");
  if (!word.is_any({"P", "Pmin", "Pmax", "R", "Rmin", "Rmax", "S", "LRA", "T", "E", "A"})) return false;
  if (next.is_any({"[", "{", "min", "max"})) return true;
  // PRISM reserves P. The other letters pass for variables unless a bracket follows their bound.
  return next.is_comparison() && (word.is("P") || peek(ahead + 3).is("["));
}

std::optional<std::string> Cursor::constant(const Token& name, const std::string& place) {
  if (open_ != nullptr) {
    if (std::find(open_->begin(), open_->end(), name.text) == open_->end()) open_->emplace_back(name.text);
    if (open_->size() > kMaxHeight)
      fail(name, "more than " + std::to_string(kMaxHeight) + " constants are named");
    return {};
  }
  std::optional<std::string> value = constants_ ? constants_(name.text) : std::nullopt;
  if (!value)
    fail(name, "the " + place + " names " + std::string(name.text) + ", which is no known constant");
  return value;
}

void Cursor::fail(const Token& token, std::string cause) {
  throw InputError(std::move(cause), {}, 0, token.column);
}

void Cursor::unsupported(const Token& token, std::string cause) {
  throw UnsupportedProperty(std::move(cause), {}, 0, token.column);
}

void Cursor::unexpected(std::string_view wanted) const {
  const Token& token = peek();
  const std::string found =
      token.kind == TokenKind::end ? "the text ends" : "found '" + std::string(token.text) + "'";
  const std::string cause = "expected " + std::string(wanted) + ", but " + found;
  if (token.is("{")) unsupported(token, cause + "; filters in braces are not supported");
  fail(token, cause + remedy(token));
}

}  // namespace probspec::logic
