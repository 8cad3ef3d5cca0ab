#include "probspec/context.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "support/job.hpp"

namespace probspec {

Context::Context(ContextOptions options) : job_(std::make_unique<support::Job>(std::move(options))) {}

Context::~Context() = default;

void Context::interrupt() noexcept {
  job_->stop(StopReason::interrupt);
}

std::vector<std::string> Context::warnings() const {
  return job_->warnings();
}

std::size_t parse_memory(std::string_view text) {
  constexpr double kLargest = 1e18;
  double amount = 0;
  const char* end = text.data() + text.size();
  std::string unit(std::from_chars(text.data(), end, amount).ptr, end);
  std::erase(unit, ' ');
  std::transform(unit.begin(), unit.end(), unit.begin(),
                 [](char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; });
  if (const std::size_t power = std::string_view("KMGT").find(unit[0]); power != std::string_view::npos) {
    amount = std::ldexp(amount, 10 * static_cast<int>(power + 1));
    unit.erase(0, unit.substr(1) == "IB" ? 2 : 1);
  }
  if (!(amount >= 1 && amount <= kLargest) || !(unit.empty() || unit == "B")) {
    throw InputError("'" + std::string(text) + "' is not an amount of memory; write it like 4G or 512M");
  }
  return static_cast<std::size_t>(amount);
}

std::string_view version() {
  return PROBSPEC_VERSION;
}

}  // namespace probspec
