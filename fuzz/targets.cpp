#include "targets.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <set>
#include <stdexcept>
#include <string>

#include "common/scratch.hpp"
#include "formats/constants.hpp"
#include "formats/explicit/readers.hpp"
#include "formats/logs/open_input.hpp"
#include "formats/logs/write_log.hpp"
#include "formats/model_file.hpp"
#include "formats/policies/policy_file.hpp"
#include "formats/serial.hpp"
#include "formats/umb/read_umb.hpp"
#include "formats/writers.hpp"
#include "io/csv_splitter.hpp"
#include "language/condition.hpp"
#include "logic/parser.hpp"
#include "model/induce.hpp"
#include "probspec/check.hpp"

namespace probspec::fuzz {

namespace {

using io::Source;
using support::Job;

// The time limit ends models that grow for ever; libFuzzer reports a parser that ignores it.
ContextOptions limits() {
  return {.threads = 1, .timeout = 2, .memory_limit = std::size_t{3} << 29};
}

Source text_of(std::string_view bytes, const Job& job) {
  return io::decode(std::string(bytes), "input", job);
}

// A chain that a reader accepts must have all that model::Chain promises, and survive being written.
void require_sound(model::Chain chain, Job& job) {
  // The loader refuses these, whichever reader made them.
  for (const model::Label& label : chain.labels) {
    if (const auto fault = io::label_name_fault(label.name)) throw InputError(*fault);
  }
  try {
    formats::deserialize(formats::serialize("", chain));
    const model::Chain copy =
        *formats::read_explicit({text_of(formats::write_pexp(chain, job), job)}, {}, job).chain;
    if (copy.graph != chain.graph) throw InputError("it reads back with other transitions");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("an accepted chain is unsound: ") + error.what());
  }
}

void archive(std::string_view bytes) {
  const Job job(limits());
  const Source source = io::decode_unpacked(io::decompress(std::string(bytes), "input", job), "input", job);
  if (io::valid_utf8(source.text) != source.text) throw std::logic_error("the decoded text is not UTF-8");
  formats::text_format(source, ".tra", job);
}

// Runs both, and refuses the input only if both do.
template <class First, class Second>
void try_both(First first, Second second) {
  bool is_accepted = true;
  try {
    first();
  } catch (const InputError&) {
    is_accepted = false;
  }
  try {
    second();
  } catch (const InputError&) {
    if (!is_accepted) throw;
  }
}

// As a chain, and as an MDP.
template <class Read>
void read_listed(Read read) {
  Job job(limits());
  try_both([&] { require_sound(*read({}, job).chain, job); },
           [&] { require_sound(model::induce_uniform(*read({.wants_mdp = true}, job).mdp, job), job); });
}

void explicit_files(std::string_view bytes) {
  read_listed([&](formats::ListingOptions options, Job& job) {
    return formats::read_explicit({text_of(bytes, job)}, options, job);
  });
}

void drn(std::string_view bytes) {
  read_listed([&](formats::ListingOptions options, Job& job) {
    return formats::read_drn(text_of(bytes, job), options, job);
  });
}

// Members as "name\nbytes" between "@@@", since the checksums of tar would reject most mutations.
void umb(std::string_view bytes) {
  std::vector<io::Member> members;
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, bytes.find("@@@"));
    members.push_back({std::string(part.substr(0, part.find('\n'))), part.substr(part.find('\n') + 1)});
    bytes.remove_prefix(std::min(part.size() + 3, bytes.size()));
  }
  read_listed([&](formats::ListingOptions options, Job& job) {
    return formats::read_umb(members, "input", options, job);
  });
}

template <language::Language kLanguage>
void program(std::string_view bytes) {
  Job job(limits());
  const auto parsed = language::parse(kLanguage, text_of(bytes, job), false, job);
  Definitions values;
  for (const std::string& name : parsed->open_constants()) values.emplace_back(name, "2");
  require_sound(parsed->build_chain(values, job), job);
}

void policy(std::string_view bytes) {
  Job job(limits());
  const Source mdp{"mdp",
                   "mdp module m x:[0..2]; up:bool;\n"
                   "[go] x<2 -> 0.5:(x'=x+1) + 0.5:true; [turn] true -> (up'=!up); endmodule\n"};
  const auto built = language::parse(language::Language::prism, mdp, false, job)->build_mdp({}, {}, job);
  const Source drn{"drn",
                   "@type: MDP\n@nr_states\n2\n@nr_choices\n3\n@model\nstate 0 init\n//[!up & x=0]\naction "
                   "turn\n0 : 1\naction go\n0 : 0.25\n1 : 0.75\n"
                   "state 1 end\n//[up & x=1]\naction go\n1 : 1\n"};
  const auto listed = formats::read_drn(drn, {.wants_mdp = true}, job).mdp;
  const auto induce = [&](const model::Mdp& env, const LoadOptions& options) {
    require_sound(formats::induce_from_file(env, text_of(bytes, job), job, options), job);
  };
  try_both([&] { induce(*built, {.default_action = DefaultAction::uniform}); }, [&] { induce(*listed, {}); });
}

model::Chain walk(const Definitions& constants, Job& job) {
  const Source source{"walk",
                      "dtmc const int N; const double p; const bool b; formula far = x>=N;\n"
                      "module m x:[0..3]; up:bool init b; [] x<3 -> p:(x'=x+1) + 1-p:(up'=!up); endmodule\n"
                      "label \"end\" = x=3;\n"};
  return language::parse(language::Language::prism, source, false, job)->build_chain(constants, job);
}

void condition(std::string_view bytes) {
  Job job(limits());
  language::evaluate_condition(walk({{"N", "2"}, {"p", "0.5"}, {"b", "false"}}, job), bytes, job);
}

void constants(std::string_view bytes) {
  Job job(limits());
  Definitions values = formats::assignments(formats::split_constants(bytes)).back();
  std::erase_if(values, [](const auto& value) {
    return value.first != "N" && value.first != "p" && value.first != "b";
  });
  require_sound(walk(values, job), job);
}

void formula(std::string_view bytes) {
  logic::parse_property(bytes);
}

void sketch(std::string_view bytes) {
  logic::parse_sketch(bytes);
}

void props(std::string_view bytes) {
  const testing::Scratch scratch;
  Context context(limits());
  load_properties(scratch.write("input.props", bytes), context);
}

// The labels and values of each step, which writing and reading must keep.
std::vector<std::string> steps_of(const model::Log& log) {
  std::vector<std::string> steps;
  for (model::Step step = 0; step < log.steps(); ++step) {
    std::set<std::string> parts;
    for (const std::uint32_t label : log.label_sets.successors(log.label_set[step]))
      parts.insert(log.labels[label]);
    for (const model::LogVariable& variable : log.variables) {
      if (!std::isnan(variable.values[step])) parts.insert(fmt::format("\n{}", variable.values[step]));
    }
    steps.push_back(fmt::format("{}", fmt::join(parts, "\n")));
  }
  return steps;
}

formats::OpenedInput open_bytes(std::string_view bytes, const char* name, const LoadOptions& options,
                                Job& job) {
  io::ByteStream stream(std::string(bytes), name, job);
  return formats::open_input(stream, options, {formats::EpisodeSelection()}, job);
}

// Likewise for a log.
void require_sound(const model::Log& log, Job& job) {
  try {
    formats::deserialize_log(formats::serialize("", log));
    const formats::OpenedInput input =
        open_bytes(formats::log_as_table(log, ',', job), "copy.csv", {.episode = "episode"}, job);
    const model::Log& copy = input.logs.at(0).at(0);
    if (copy.episode_start != log.episode_start || copy.labels != log.labels ||
        steps_of(copy) != steps_of(log))
      throw InputError("it reads back with other steps");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("an accepted log is unsound: ") + error.what());
  }
}

void any_input(std::string_view bytes, const char* name, const LoadOptions& options = {}) {
  Job job(limits());
  const formats::OpenedInput input = open_bytes(bytes, name, options, job);
  if (input.is_table) require_sound(*input.model->chain, job);
  if (input.model) return;
  for (const model::Log& log : input.logs[0]) require_sound(log, job);
}

void csv_log(std::string_view bytes) {
  any_input(bytes, "input.csv", {.by = bytes.find("seed") == std::string_view::npos ? "" : "seed"});
}

void json_lines(std::string_view bytes) {
  any_input(bytes, "input.jsonl");
}

void xes(std::string_view bytes) {
  any_input(bytes, "input.xes");
}

void chain_table(std::string_view bytes) {
  any_input(bytes, "input.csv", {.normalize = bytes.find("count") != std::string_view::npos});
}

void log_condition(std::string_view bytes) {
  const std::string_view table =
      "case,event,x,paid,ward name,day\n1,a,2,true,A,2025-01-30\n1,b,,,,\n2,a,0.5,false,B,2025-02-01\n";
  any_input(table, "input.csv", {.labels = {{"defined", std::string(bytes)}}, .where = std::string(bytes)});
}

void cell(std::string_view bytes) {
  for (formats::Notations left = formats::kAnyNotation; left != 0;) {
    const formats::ParsedCell parsed = formats::parse_cell(bytes, left);
    if (parsed.notations == 0) break;
    if ((parsed.notations & ~left) != 0 || std::isnan(parsed.value.number))
      throw std::logic_error("a cell has a reading that was not asked for");
    left &= ~parsed.notations;
  }
  if (io::unguarded_cell(io::trimmed_cell(io::guarded_cell(bytes))) != bytes)
    throw std::logic_error("a guarded cell reads back changed");
}

void serialized(std::string_view bytes) {
  Job job(limits());
  if (formats::is_serialized_log(bytes)) {
    formats::log_as_table(formats::deserialize_log(bytes).log, ',', job);
    return;
  }
  const model::Chain chain = formats::deserialize(bytes).chain;
  formats::write_dot(chain, job);
  formats::write_umb(chain, io::Compression::none, job);
}

}  // namespace

std::span<const Target> targets() {
  static constexpr std::array<Target, 19> kTargets{{{"archive", archive},
                                                    {"explicit", explicit_files},
                                                    {"drn", drn},
                                                    {"umb", umb},
                                                    {"prism", program<language::Language::prism>},
                                                    {"jani", program<language::Language::jani>},
                                                    {"policy", policy},
                                                    {"condition", condition},
                                                    {"constants", constants},
                                                    {"formula", formula},
                                                    {"sketch", sketch},
                                                    {"props", props},
                                                    {"csv", csv_log},
                                                    {"jsonl", json_lines},
                                                    {"xes", xes},
                                                    {"table", chain_table},
                                                    {"where", log_condition},
                                                    {"cell", cell},
                                                    {"serialized", serialized}}};
  return kTargets;
}

}  // namespace probspec::fuzz
