#include "model/valuations.hpp"

namespace probspec::model {

std::string Valuations::describe(State state) const {
  if (variables.empty()) return "state " + std::to_string(source_index.empty() ? state : source_index[state]);
  std::string text;
  for (const Variable& variable : variables) {
    const std::int64_t value = variable.read(packed(state));
    if (!text.empty()) text += ", ";
    text += variable.name + "=";
    if (!variable.value_names.empty()) {
      text += variable.value_names[static_cast<std::size_t>(value - variable.low)];
    } else if (variable.is_boolean) {
      text += value != 0 ? "true" : "false";
    } else {
      text += std::to_string(value);
    }
  }
  return text;
}

}  // namespace probspec::model
