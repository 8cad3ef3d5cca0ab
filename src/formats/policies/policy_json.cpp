// Policies in JSON: Storm's schedulers, and tables as Python's json module and pandas save them.
#include <fmt/core.h>

#include <algorithm>

#include "formats/policies/policy_columns.hpp"
#include "formats/policies/policy_readers.hpp"
#include "io/lines.hpp"
#include "language/json/document.hpp"

namespace probspec::formats {

namespace {

using language::Json;

class JsonPolicyReader {
 public:
  JsonPolicyReader(const io::Source& source, PolicyTable& table, const support::Job& job)
      : document_(source, job), table_(table), job_(job) {}

  void read() {
    const Json root = document_.root();
    if (root.kind() == Json::Kind::object) return read_by_state(root);
    const std::vector<Json> items = root.items();
    if (items.empty()) return;
    if (items[0].kind() == Json::Kind::object && items[0].find("s") && items[0].find("c") &&
        !items[0].find("action")) {
      for (const Json state : items) read_scheduled_state(state);
    } else if (items[0].kind() == Json::Kind::object && is_row(items[0])) {
      read_rows(items);
    } else {
      read_in_order(items);
    }
  }

 private:
  // Values are visited in the order of the text, so lines are counted once.
  void enter(Json value) {
    job_.poll();
    const std::string& text = document_.origin().text();
    line_ +=
        static_cast<std::size_t>(std::count(text.begin() + counted_, text.begin() + value.offset(), '\n'));
    counted_ = value.offset();
    table_.start_line(line_);
  }

  static std::string_view scalar(Json value) {
    if (value.kind() == Json::Kind::array || value.kind() == Json::Kind::object)
      value.fail("expected a name or a number");
    return io::trimmed(value.text());
  }

  static std::vector<std::string> keys_of(Json object) {
    std::vector<std::string> keys;
    for (const Json member : object.members()) keys.emplace_back(member.key());
    return keys;
  }

  bool is_row(Json object) const {
    return std::ranges::any_of(keys_of(object), [&](const std::string& key) {
      return io::lower_case(key) == "action" || key == "state" ||
             std::ranges::find(table_.variables(), key, &model::Variable::name) != table_.variables().end();
    });
  }

  void read_rows(const std::vector<Json>& rows) {
    std::vector<std::string> headings;
    for (const Json row : rows) {
      job_.poll();
      for (std::string& key : keys_of(row)) {
        if (std::ranges::find(headings, key) == headings.end()) headings.push_back(std::move(key));
      }
    }
    enter(rows[0]);
    const PolicyColumns columns(headings, table_);
    columns.check(table_);
    for (const Json row : rows) {
      enter(row);
      std::vector<std::string> cells;
      for (const std::string& heading : headings)
        cells.emplace_back(row.find(heading) ? scalar(row[heading]) : "");
      columns.add_row(cells, table_);
    }
  }

  // Keys are text, so a state is such as "3", "(0, 1)", "[0, 1]" or "0,1".
  void read_by_state(Json root) {
    if (root.find("jani-version")) root.fail("this is a JANI model, not a policy");
    for (const Json entry : root.members()) {
      enter(entry);
      std::string_view key = io::trimmed(entry.key());
      const bool is_tuple = key.size() >= 2 && ((key.front() == '(' && key.back() == ')') ||
                                                (key.front() == '[' && key.back() == ']'));
      if (is_tuple) key = io::trimmed(key.substr(1, key.size() - 2));
      if (is_tuple && key.ends_with(',')) key.remove_suffix(1);
      if (!is_tuple && table_.has_own_numbers() && table_.variables().size() > 1 &&
          key.find(',') == std::string_view::npos) {
        table_.set_number(key);
      } else {
        table_.set_values(key);
      }
      read_decision(entry);
    }
  }

  void read_in_order(const std::vector<Json>& decisions) {
    if (!table_.has_own_numbers()) {
      decisions[0].fail(
          "a list does not say which state is which, as this MDP does not number them; write an object such "
          "as {\"(0, 1)\": \"north\"}");
    }
    for (std::size_t state = 0; state < decisions.size(); ++state) {
      enter(decisions[state]);
      table_.set_number(state);
      read_decision(decisions[state]);
    }
  }

  // An action, null, or an object from actions to their probabilities.
  void read_decision(Json decision) {
    if (decision.kind() == Json::Kind::null) return table_.add({.action = "none"});
    if (decision.kind() == Json::Kind::array)
      decision.fail(
          "expected an action, or probabilities by action, such as {\"north\": 0.25, \"east\": 0.75}");
    if (decision.kind() != Json::Kind::object) return table_.add({.action = io::trimmed(decision.text())});
    std::vector<std::pair<std::string_view, std::string_view>> shares;
    for (const Json share : decision.members()) shares.emplace_back(share.key(), scalar(share));
    table_.add_shares(shares, {});
  }

  static std::optional<std::string_view> action_of(Json choice) {
    if (const std::optional<Json> labels = choice.find("labels")) {
      const std::vector<Json> names = labels->items();
      if (names.size() <= 1) return names.empty() ? "" : names[0].string();
    }
    const std::optional<Json> origin = choice.find("origin");
    const std::optional<Json> label = origin ? origin->find("action-label") : std::nullopt;
    return label ? std::optional(label->string()) : std::nullopt;
  }

  // Returns false if only the index of a choice can tell the state.
  bool set_scheduled_state(Json state) {
    constexpr std::string_view kRemedy =
        "export it with state valuations and choice labels (--buildstateval --buildchoicelab), or give "
        "Storm's own DRN or UMB file of the MDP to --env";
    if (state.kind() != Json::Kind::object) {
      if (!table_.has_own_numbers())
        table_.fail(fmt::format("the scheduler goes by Storm's numbers of the states; {}", kRemedy));
      table_.set_number(scalar(state));
    } else if (table_.has_numbers_only() && !state.find("state")) {
      return false;
    } else {
      for (std::size_t at = 0; at < table_.variables().size(); ++at)
        table_.set_value(at, scalar(state[table_.variables()[at].name]));
    }
    return true;
  }

  // Such as {"s": {"x": 0}, "c": [{"index": 1, "labels": ["slow"], "prob": 1.0}]}. The index counts the
  // choices of all states in Storm's order, which only a file that Storm exported shares.
  void read_scheduled_state(Json entry) {
    enter(entry);
    if (entry.find("m"))
      table_.fail("Storm's schedulers with memory are not supported; write the policy as CSV");
    const bool knows_state = set_scheduled_state(entry["s"]);
    if (entry["c"].kind() == Json::Kind::string) return;  // "undefined"
    for (const Json choice : entry["c"].items()) {
      const std::optional<std::string_view> action = action_of(choice);
      PolicyTable::Entry row{.action = action.value_or("none"),
                             .probability = table_.probability(scalar(choice["prob"]))};
      if (table_.has_own_numbers())
        row.choice = table_.find_choice(scalar(choice["index"]), action, knows_state);
      const bool needs_index = entry["s"].kind() != Json::Kind::object || !knows_state || !action;
      if (!row.choice && needs_index && table_.has_own_numbers()) {
        table_.fail(fmt::format(
            "the MDP's choice {} is not this one, so the scheduler was made for another model or numbering",
            choice["index"].text()));
      }
      if (!row.choice && !action && !table_.has_nothing_to_choose()) {
        table_.fail("the scheduler names no actions; export it with choice labels (--buildchoicelab)");
      }
      table_.add(row);
    }
  }

  language::JsonDocument document_;
  PolicyTable& table_;
  const support::Job& job_;
  std::size_t line_ = 1;
  language::Offset counted_ = 0;
};

}  // namespace

void read_policy_json(const io::Source& source, PolicyTable& table, const support::Job& job) {
  JsonPolicyReader(source, table, job).read();
}

}  // namespace probspec::formats
