#include "api/flags.hpp"

#include <algorithm>
#include <cmath>

#include "formats/logs/column_names.hpp"
#include "formats/logs/condition.hpp"

namespace probspec::api {

std::optional<std::uint32_t> find_flag(const model::Log& log, const std::string& name) {
  if (!log.columns.event.empty() || log.columns.all.empty()) return std::nullopt;
  const std::string key = formats::column_key(name);
  const auto is_heading = [&](const std::string& label) {
    return std::ranges::count(log.columns.all, label) > 0;
  };
  auto found = std::ranges::find(log.labels, name);
  if (found == log.labels.end()) found = std::ranges::find(log.labels, key, formats::column_key);
  if (found == log.labels.end() || !is_heading(*found)) return std::nullopt;
  return static_cast<std::uint32_t>(found - log.labels.begin());
}

bool is_flag(std::span<const Chain> chains, const std::string& name) {
  return std::ranges::any_of(
      chains, [&](const Chain& chain) { return chain.is_log() && find_flag(chain.log_data(), name); });
}

const model::LogVariable* variable_in_place_of_flag(const model::Log& log, const std::string& name) {
  if (std::ranges::count(log.labels, name) > 0 || find_flag(log, name)) return nullptr;
  return formats::find_variable(log, name);
}

bool is_two_valued(const model::LogVariable& variable) {
  return std::ranges::all_of(variable.values,
                             [](double value) { return value == 0 || value == 1 || std::isnan(value); });
}

}  // namespace probspec::api
