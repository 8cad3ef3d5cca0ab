#include "logic/english.hpp"

namespace probspec::logic {

std::string to_english(const Specification& specification, const Answer& answer, std::size_t /*positives*/) {
  return std::string(answer.misjudged.empty() ? "Good" : "Apart from those misjudged, good") +
         " chains satisfy " + to_string(specification) + "; bad chains do not.";
}

}  // namespace probspec::logic
