// Every JSON object that we write. Keys may be added here, never changed.
#include <nlohmann/json.hpp>

#include "logic/specification.hpp"
#include "probspec/report.hpp"
#include "report/runs.hpp"

namespace probspec {

namespace {

using Json = nlohmann::ordered_json;

constexpr int kSchema = 1;
/// A run of up to so many steps is given in full, so that a program can replay it.
constexpr std::size_t kLongestWholeRun = 1000;

/// ASCII reads the same in every locale, and holds no control character that a terminal would obey.
std::string dump(const Json& object) {
  return object.dump(-1, ' ', true, Json::error_handler_t::replace);
}

Json head(const char* status) {
  return {{"schema", kSchema}, {"status", status}};
}

Json stop_json(std::optional<StopReason> reason) {
  if (!reason) return nullptr;
  return *reason == StopReason::timeout ? "timeout" : *reason == StopReason::memory ? "memory" : "interrupt";
}

/// A number or a Boolean where the text is one, else the text, such as "1/3".
Json constant_json(const std::string& text) {
  Json value = Json::parse(text, nullptr, false);
  return value.is_number() || value.is_boolean() ? value : Json(text);
}

Json chain_json(const Chain& chain, const char* side = nullptr) {
  Json object{{"name", chain.name()}, {"path", chain.path()}, {"constants", Json::object()}};
  for (const auto& constant : chain.constants())
    object["constants"][constant.first] = constant_json(constant.second);
  if (side != nullptr) object["class"] = side;
  object["states"] = chain.states();
  object["transitions"] = chain.transitions();
  return object;
}

Json run_json(const ExampleRun& run) {
  Json steps = Json::array();
  const auto add = [&](std::size_t index) {
    const RunStep& step = run.steps[index];
    steps.push_back({{"step", index},
                     {"state", step.state},
                     {"description", step.description},
                     {"labels", step.labels},
                     {"probability", step.probability}});
  };
  if (run.steps.size() <= kLongestWholeRun) {
    for (std::size_t i = 0; i < run.steps.size(); ++i) add(i);
  } else {
    for (const report::ShownStep& shown : report::fold(run)) add(shown.index);
  }
  return {{"chain", run.chain},
          {"satisfies", run.satisfies},
          {"probability", run.probability},
          {"enters_bottom", run.enters_bottom},
          {"length", run.steps.size()},
          {"steps", std::move(steps)}};
}

Json atoms_json(const std::vector<Atom>& atoms) {
  Json list = Json::array();
  for (const Atom& atom : atoms) {
    const bool query = atom.relation == Relation::query;
    Json object{{"ltl", atom.ltl},
                {"relation", logic::to_string(atom.relation)},
                {"threshold", query ? Json() : Json(atom.threshold)},
                {"probabilities", atom.probabilities},
                {"error_bounds", atom.error_bounds}};
    if (!query) object["holds"] = atom.holds;
    if (!atom.fractions.empty()) object["fractions"] = atom.fractions;
    for (const ExampleRun& run : atom.examples) object["examples"].push_back(run_json(run));
    list.push_back(std::move(object));
  }
  return list;
}

Json answer_json(const Answer& answer) {
  return {{"formula", answer.formula},
          {"size", answer.size},
          {"depth", answer.depth},
          {"margin", answer.margin},
          {"minimal", answer.minimal},
          {"verified", answer.verified == Verified::exact ? "exact" : "bounds"},
          {"misjudged", answer.misjudged},
          {"english", answer.english},
          {"atoms", atoms_json(answer.atoms)}};
}

Json stats_json(const Stats& stats) {
  Json sizes = Json::array();
  for (const SizeStats& size : stats.sizes)
    sizes.push_back({{"size", size.size},
                     {"candidates", size.candidates},
                     {"monitors", size.monitors},
                     {"kept", size.kept},
                     {"solves", size.solves},
                     {"seconds", size.seconds}});
  return {{"seconds", stats.seconds},
          {"distinct_chains", stats.distinct_chains},
          {"reduced_states", stats.reduced_states},
          {"shape_nodes", stats.shape_nodes},
          {"sizes", std::move(sizes)}};
}

}  // namespace

std::string to_json(const Result& result) {
  Json object = head(result.status == Status::found  ? "found"
                     : result.status == Status::none ? "none"
                                                     : "stopped");
  object["stopped"] = stop_json(result.stopped);
  object["searched_size"] = result.searched_size;
  object["chains"] = Json::array();
  for (std::size_t i = 0; i < result.chains.size(); ++i)
    object["chains"].push_back(chain_json(result.chains[i], i < result.positives ? "pos" : "neg"));
  object["props"] = result.options.props;
  object["answers"] = Json::array();
  for (const Answer& answer : result.answers) object["answers"].push_back(answer_json(answer));
  object["closest"] = result.closest ? answer_json(*result.closest) : Json();
  object["near_miss"] = result.near_miss ? answer_json(*result.near_miss) : Json();
  object["equal_pairs"] = result.equal_pairs;
  object["warnings"] = result.warnings;
  object["stats"] = stats_json(result.stats);
  return dump(object);
}

std::string to_json(const CheckResult& result) {
  Json object = head(result.stopped ? "stopped" : result.all_hold() ? "ok" : "failed");
  object["stopped"] = stop_json(result.stopped);
  object["chains"] = Json::array();
  for (const Chain& chain : result.chains) object["chains"].push_back(chain_json(chain));
  object["results"] = Json::array();
  for (const PropertyResult& one : result.results)
    object["results"].push_back(
        {{"property", one.property.text},
         {"name", one.property.name.empty() ? Json() : Json(one.property.name)},
         {"values", one.is_query() ? Json(one.atoms[0].probabilities) : Json(one.verdicts)},
         {"atoms", atoms_json(one.atoms)}});
  object["warnings"] = result.warnings;
  return dump(object);
}

std::string to_json(const InputError& error) {
  Json object = head("error");
  object["message"] = error.what();
  if (!error.file().empty()) object["file"] = error.file();
  if (error.line() != 0) object["line"] = error.line();
  if (error.column() != 0) object["column"] = error.column();
  return dump(object);
}

std::string to_json(const Stopped& stop) {
  Json object = head("stopped");
  object["stopped"] = stop_json(stop.reason());
  object["message"] = stop.what();
  return dump(object);
}

std::string info_json(const std::vector<Chain>& chains, Context& context) {
  Json object = head("ok");
  object["chains"] = Json::array();
  for (const Chain& chain : chains) {
    Json entry = chain_json(chain);
    entry["labels"] = chain.labels();
    entry["bottom_components"] = chain.bottom_components(context);
    object["chains"].push_back(std::move(entry));
  }
  object["warnings"] = context.warnings();
  return dump(object);
}

std::string convert_json(const Chain& chain, const std::vector<std::filesystem::path>& written,
                         Context& context) {
  Json object = head("ok");
  object["chains"].push_back(chain_json(chain));
  object["files"] = Json::array();
  for (const std::filesystem::path& file : written) object["files"].push_back(file.string());
  object["warnings"] = context.warnings();
  return dump(object);
}

}  // namespace probspec
