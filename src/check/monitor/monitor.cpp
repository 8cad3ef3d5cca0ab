#include "check/monitor/monitor.hpp"

#include <algorithm>
#include <utility>

#include "support/hash.hpp"

namespace probspec::checking {

bool Monitor::is_constant() const {
  return std::all_of(words_.begin(), words_.end(),
                     [&](MonitorState state) { return state == words_.front(); });
}

std::uint64_t Monitor::hash() const {
  return support::hash_words({reinterpret_cast<const std::uint32_t*>(words_.data()), words_.size()});
}

bool Monitor::operator==(const Monitor& other) const {
  return std::equal(words_.begin(), words_.end(), other.words_.begin(), other.words_.end());
}

MonitorWords constant_monitor(const Shape& shape, bool value) {
  MonitorWords words(shape.nodes(), value ? kYes : kNo);
  return words;
}

MonitorWords literal_monitor(const Shape& shape, const std::function<bool(model::Letter)>& holds) {
  MonitorWords words;
  words.reserve(shape.nodes());
  for (const model::Letter letter : shape.letter) words.push_back(holds(letter) ? kYes : kNo);
  return words;
}

MonitorWords negated(Monitor monitor) {
  MonitorWords words(monitor.words().begin(), monitor.words().end());
  for (MonitorState& state : words) {
    if (!is_open(state)) state = opposite(state);
  }
  return words;
}

MonitorWords restricted(Monitor monitor, const Shape& shape, std::span<const Node> starts) {
  MonitorWords words;
  MonitorWords renumbered(monitor.words().size(), kNo);
  std::vector<std::pair<MonitorState, Node>> met;
  std::size_t end = starts.size();
  const auto append = [&](MonitorState state, Node node) {
    if (is_open(state) && !is_open(renumbered[state])) {
      renumbered[state] = static_cast<MonitorState>(end);
      end += shape.graph.successors(node).size();
      met.emplace_back(state, node);
    }
    words.push_back(is_open(state) ? renumbered[state] : state);
  };
  for (const Node node : starts) append(monitor.start(node), node);
  for (std::size_t done = 0; done < met.size(); ++done) {
    const auto [state, node] = met[done];
    const auto successors = shape.graph.successors(node);
    for (Move move = 0; move < successors.size(); ++move) append(monitor.step(state, move), successors[move]);
  }
  return words;
}

}  // namespace probspec::checking
