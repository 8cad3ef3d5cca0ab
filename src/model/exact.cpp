#include "model/exact.hpp"

namespace probspec::model {

std::vector<support::Rational> exact_values(const ProbabilityTable& table, const support::Job& job) {
  using Kind = ProbabilityTable::Kind;
  std::vector<support::Rational> values;
  values.reserve(table.value.size());
  for (const auto& [kind, left, right] : table.recipe) {
    job.poll();
    switch (kind) {
      case Kind::decimal: values.push_back(support::shortest_decimal(table.value[values.size()])); break;
      case Kind::text: values.push_back(support::parse_rational(table.texts[left]).value()); break;
      case Kind::sum: values.emplace_back(values[left] + values[right]); break;
      case Kind::product: values.emplace_back(values[left] * values[right]); break;
      case Kind::quotient: values.emplace_back(values[left] / values[right]); break;
    }
  }
  return values;
}

}  // namespace probspec::model
