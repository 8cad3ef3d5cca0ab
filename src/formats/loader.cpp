#include "formats/loader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "formats/constants.hpp"
#include "formats/file_names.hpp"
#include "formats/input_names.hpp"
#include "formats/logs/assemble.hpp"
#include "formats/logs/open_input.hpp"
#include "formats/model_file.hpp"
#include "formats/policies/policy_file.hpp"
#include "io/lines.hpp"
#include "language/condition.hpp"
#include "support/spelling.hpp"

namespace probspec::formats {

namespace fs = std::filesystem;

namespace {

using Names = std::vector<std::string>;

bool contains(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void check_options(const LoadOptions& options) {
  check_constants(options.constants);
  std::set<std::string_view> names;
  for (const auto& [name, expression] : options.labels) {
    if (const auto fault = io::label_name_fault(name)) throw InputError(*fault);
    if (model::is_built_in(name)) throw InputError(fmt::format("the label {} is built in", io::shown(name)));
    if (!names.insert(name).second)
      throw InputError(fmt::format("the label {} is given twice", io::shown(name)));
  }
}

void require_open(const Definitions& given, const Names& open, std::string_view models) {
  for (const auto& [name, value] : given) {
    if (contains(open, name)) continue;
    const auto nearest = support::nearest_name(name, open);
    throw InputError(fmt::format("no {} has an open constant {}; {}", models, io::shown(name),
                                 nearest ? fmt::format("did you mean {}?", io::shown(*nearest))
                                         : "only a constant declared without a value can be given one"));
  }
}

// The constants that a model with these open ones takes.
Definitions constants_for(const Names& open, const Definitions& common, const Definitions& own) {
  Definitions taken;
  for (const auto& constant : common) {
    const auto same_name = [&](const auto& other) { return other.first == constant.first; };
    if (std::none_of(own.begin(), own.end(), same_name)) taken.push_back(constant);
  }
  taken.insert(taken.end(), own.begin(), own.end());
  std::erase_if(taken, [&](const auto& constant) { return !contains(open, constant.first); });
  return taken;
}

void add_labels(model::Chain& chain, const Definitions& labels, support::Job& job) {
  for (const auto& [name, expression] : labels) {
    if (chain.find_label(name) != nullptr) {
      throw InputError(fmt::format("the model already has a label {}; choose another name", io::shown(name)),
                       chain.path);
    }
    try {
      chain.labels.push_back({name, language::evaluate_condition(chain, expression, job), expression});
    } catch (const InputError& error) {
      throw InputError(fmt::format("in the label {}: {}", io::shown(name + "=" + expression), error.cause()),
                       chain.path);
    }
  }
}

// Which kinds of input a call has.
struct InputKinds {
  bool logs = false;
  bool tables = false;
  bool models = false;  // Tables and policies among them.
};

void refuse_idle_options(const LoadOptions& options, InputKinds kinds) {
  const auto refuse_if = [](bool is_idle, std::string_view option, std::string_view scope) {
    if (is_idle)
      throw InputError(fmt::format("{} applies only to {}, and there is none here", option, scope));
  };
  const std::string_view log = options.env ? "a log (with --env, each file is a policy)" : "a log";
  refuse_if(!kinds.logs && !options.episode.empty(), "--episode", log);
  refuse_if(!kinds.logs && !options.event.empty(), "--event", log);
  refuse_if(!kinds.logs && !options.order.empty(), "--order", log);
  refuse_if(!kinds.logs && !options.where.empty(), "--where", log);
  refuse_if(!kinds.logs && !options.by.empty(), "--by", log);
  refuse_if(!kinds.tables && !options.initial.empty(), "--initial", "a matrix or edge list in CSV");
  refuse_if(!kinds.models && options.normalize, "--normalize", "a model or a matrix");
  refuse_if(!options.env && options.default_action, "--default-action", "a policy for --env");
}

// One chain to make, or the logs of one file.
struct LoadTask {
  std::size_t group = 0;
  fs::path file;
  Definitions constants;
  std::shared_ptr<ModelFile> model;       // Null if the file is still to be opened.
  std::shared_ptr<const model::Mdp> env;  // If set, the file is a policy.
  bool shares_model = false;              // With a task of another group.
  std::optional<std::vector<LoadedInput>> logs;
};

// A file that may be a log. It is read once, though both classes may take episodes from it.
struct SharedInput {
  std::vector<LoadTask*> tasks;
  std::vector<std::size_t> groups;  // Rising.
  OpenedInput input;
};

std::vector<SharedInput> possible_logs(std::vector<LoadTask>& files) {
  std::vector<SharedInput> inputs;
  std::map<fs::path, std::size_t> known;
  for (LoadTask& task : files) {
    if (has_model_extension(task.file)) continue;
    std::error_code unresolved;
    const fs::path real = fs::canonical(task.file, unresolved);
    const auto [entry, is_new] = known.emplace(unresolved ? task.file : real, inputs.size());
    SharedInput& shared = is_new ? inputs.emplace_back() : inputs[entry->second];
    shared.tasks.push_back(&task);
    if (is_new || shared.groups.back() != task.group) shared.groups.push_back(task.group);
  }
  return inputs;
}

std::vector<EpisodeSelection> selections_of(const SharedInput& shared, const std::vector<FileGroup>& groups) {
  std::vector<EpisodeSelection> selections;
  for (const std::size_t group : shared.groups)
    selections.push_back({groups[group].where, groups[group].where_option});
  if (selections.size() == 2 && selections[0].condition.empty() != selections[1].condition.empty()) {
    const std::size_t rest = selections[0].condition.empty() ? 0 : 1;
    selections[rest] = selections[1 - rest];
    selections[rest].is_the_rest = true;
  }
  return selections;
}

void hand_out_logs(SharedInput& shared, support::Job& job) {
  for (const model::Notice& notice : shared.input.notices) job.warn(notice.text, notice.once_key);
  for (std::size_t index = 0; index < shared.groups.size(); ++index) {
    std::vector<LoadedInput> logs;
    for (model::Log& log : shared.input.logs[index])
      logs.push_back({nullptr, std::make_shared<model::Log>(std::move(log))});
    for (LoadTask* task : shared.tasks) {
      if (task->group == shared.groups[index]) task->logs = logs;
    }
  }
}

std::string no_episode(const LoadOptions& options, const FileGroup& group) {
  std::string tests = options.where.empty() ? "" : fmt::format("--where \"{}\"", options.where);
  if (!group.where.empty())
    tests += fmt::format("{}{} \"{}\"", tests.empty() ? "" : " and ", group.where_option, group.where);
  const std::string side = group.models.substr(0, group.models.find(' '));
  if (group.where.empty() && !side.empty()) return fmt::format("no episode is left for the {} class", side);
  return tests.empty() ? "no episode has a value for --by" : io::valid_utf8("no episode satisfies " + tests);
}

void check_selections(const std::vector<LoadTask>& files, const std::vector<FileGroup>& groups,
                      const LoadOptions& options, support::Job& job) {
  for (std::size_t index = 0; index < groups.size(); ++index) {
    const FileGroup& group = groups[index];
    const auto any = [&](auto test) {
      return std::ranges::any_of(files,
                                 [&](const LoadTask& task) { return task.group == index && test(task); });
    };
    if (!group.where.empty() && !any([](const LoadTask& task) { return task.logs.has_value(); }))
      throw InputError(fmt::format("{} applies only to a log, and that class has none", group.where_option));
    const bool has_members = any([](const LoadTask& task) { return !task.logs || !task.logs->empty(); });
    for (const LoadTask& task : files) {
      if (task.group != index || !task.logs || !task.logs->empty()) continue;
      if (!has_members)
        throw InputError(no_episode(options, group), group.files.size() == 1 ? task.file.string() : "");
      job.warn(fmt::format("{}: {}", task.file.string(), no_episode(options, group)));
    }
  }
}

// Reads the logs, and opens the other files that only their content tells from logs.
InputKinds open_possible_logs(std::vector<LoadTask>& files, const std::vector<FileGroup>& groups,
                              const LoadOptions& options, support::Job& job) {
  std::vector<SharedInput> inputs = possible_logs(files);
  if (!inputs.empty()) {
    job.begin_phase("reading", inputs.size());
    job.for_each(inputs.size(), [&](std::size_t at, unsigned /*worker*/) {
      io::ByteStream bytes(inputs[at].tasks[0]->file, job);
      inputs[at].input = open_input(bytes, options, selections_of(inputs[at], groups), job);
      job.advance();
    });
  }
  InputKinds kinds;
  for (SharedInput& shared : inputs) {
    kinds.tables = kinds.tables || shared.input.is_table;
    if (!shared.input.model) hand_out_logs(shared, job);
    for (LoadTask* task : shared.tasks) {
      task->model = shared.input.model;
      task->shares_model = shared.tasks.size() > 1;
    }
  }
  for (const LoadTask& task : files) (task.logs ? kinds.logs : kinds.models) = true;
  return kinds;
}

std::vector<LoadTask> model_tasks(const std::vector<FileGroup>& groups, const LoadOptions& options,
                                  support::Job& job) {
  std::vector<LoadTask> files;
  bool has_constants = !options.constants.empty();
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const fs::path& file : groups[group].files) files.push_back({group, file});
    has_constants = has_constants || !groups[group].constants.empty();
  }
  refuse_idle_options(options, open_possible_logs(files, groups, options, job));
  check_selections(files, groups, options, job);
  // Each file is then opened, built and freed in one go.
  if (!has_constants) return files;

  job.begin_phase("reading", files.size());
  job.for_each(files.size(), [&](std::size_t at, unsigned /*worker*/) {
    LoadTask& task = files[at];
    if (!task.model && !task.logs)
      task.model = std::make_shared<ModelFile>(open_model(task.file, job, options.normalize));
    job.advance();
  });
  std::vector<LoadTask> tasks;
  Names open_anywhere;
  std::vector<Names> open_in_group(groups.size());
  for (const LoadTask& file : files) {
    const Names open = file.model && file.model->program ? file.model->program->open_constants() : Names();
    open_anywhere.insert(open_anywhere.end(), open.begin(), open.end());
    open_in_group[file.group].insert(open_in_group[file.group].end(), open.begin(), open.end());
    for (Definitions& values :
         assignments(constants_for(open, options.constants, groups[file.group].constants))) {
      job.poll();
      tasks.emplace_back(file).constants = std::move(values);
    }
  }
  require_open(options.constants, open_anywhere, "model");
  for (std::size_t group = 0; group < groups.size(); ++group) {
    require_open(groups[group].constants, open_in_group[group], groups[group].models);
  }
  return tasks;
}

std::vector<LoadTask> policy_tasks(const std::vector<FileGroup>& groups, const LoadOptions& options,
                                   support::Job& job) {
  refuse_idle_options(options, {.models = true});
  check_selections({}, groups, options, job);
  job.begin_phase("reading");
  const auto program = open_mdp(*options.env, job, options.normalize);
  const Names open = program->open_constants();
  require_open(options.constants, open, "model");
  std::map<Definitions, std::shared_ptr<const model::Mdp>> mdps;
  std::vector<LoadTask> tasks;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    require_open(groups[group].constants, open, "model");
    const auto choices = assignments(constants_for(open, options.constants, groups[group].constants));
    for (const fs::path& file : groups[group].files) {
      for (const Definitions& values : choices) {
        job.poll();
        auto& mdp = mdps[values];
        if (!mdp) mdp = program->build_mdp(values, options.labels, job);
        tasks.push_back({group, file, values, nullptr, mdp});
      }
    }
  }
  return tasks;
}

model::Chain build(const LoadTask& task, const LoadOptions& options, support::Job& job) {
  if (task.env) return induce_from_file(*task.env, io::read_source(task.file, job), job, options);
  const auto model =
      task.model ? task.model : std::make_shared<ModelFile>(open_model(task.file, job, options.normalize));
  if (model->program) return model->program->build_chain(task.constants, job);
  if (task.shares_model) return *model->chain;
  return std::move(*model->chain);
}

std::vector<LoadedInput> run(LoadTask task, const LoadOptions& options, support::Job& job) {
  if (task.logs) return std::move(*task.logs);
  model::Chain chain = build(task, options, job);
  chain.path = task.file.string();
  chain.constants = std::move(task.constants);
  for (const model::Label& label : chain.labels) {
    if (const auto fault = io::label_name_fault(label.name)) throw InputError(*fault, chain.path);
  }
  if (!task.env) add_labels(chain, options.labels, job);
  return {{std::make_shared<model::Chain>(std::move(chain))}};
}

}  // namespace

std::vector<std::vector<LoadedInput>> load_groups(const std::vector<FileGroup>& groups,
                                                  const LoadOptions& options, support::Job& job) {
  check_options(options);
  for (const FileGroup& group : groups) check_constants(group.constants);
  std::vector<LoadTask> tasks =
      options.env ? policy_tasks(groups, options, job) : model_tasks(groups, options, job);
  std::vector<std::size_t> group_of;
  for (const LoadTask& task : tasks) group_of.push_back(task.group);

  std::vector<std::vector<LoadedInput>> results(tasks.size());
  job.begin_phase("reading", tasks.size());
  job.for_each(tasks.size(), [&](std::size_t at, unsigned /*worker*/) {
    results[at] = run(std::move(tasks[at]), options, job);
    job.advance();
  });
  std::vector<std::vector<LoadedInput>> by_group(groups.size());
  for (std::size_t at = 0; at < results.size(); ++at) {
    for (LoadedInput& loaded : results[at]) {
      for (const model::Notice& notice : loaded.log ? loaded.log->notices : loaded.chain->notices)
        job.warn(notice.text, notice.once_key);
      by_group[group_of[at]].push_back(std::move(loaded));
    }
  }
  give_names(by_group);
  return by_group;
}

std::vector<LoadedInput> load_table(const std::vector<TableColumn>& columns, const LoadOptions& options,
                                    const std::string& name, support::Job& job) {
  if (options.env) throw InputError("a log takes no environment; only a policy does");
  check_options(options);
  require_open(options.constants, {}, "model");
  refuse_idle_options(options, {.logs = true});
  job.begin_phase("reading");
  const LogRequest request(options, {EpisodeSelection()}, job);
  LogTable table("", request, job);
  fill_table(table, columns, job);
  std::vector<model::Log> logs = std::move(assemble_logs(table, request, job)[0]);
  for (const model::Notice& notice : table.notices)
    job.warn(name.empty() ? notice.text : name + ": " + notice.text);
  if (logs.empty()) throw InputError(no_episode(options, {}));
  std::vector<LoadedInput> loaded;
  for (model::Log& log : logs) {
    std::string own_name = options.by.empty() && !name.empty() ? name : with_selection(name, log);
    loaded.push_back({nullptr, std::make_shared<model::Log>(std::move(log)), std::move(own_name)});
  }
  return loaded;
}

std::shared_ptr<const model::Mdp> load_mdp(const fs::path& file, const LoadOptions& options,
                                           support::Job& job) {
  if (options.env) throw InputError("an MDP takes no environment; only a policy does", file.string());
  check_options(options);
  refuse_idle_options(options, {.models = true});
  job.begin_phase("reading");
  const auto program = open_mdp(file, job, options.normalize);
  require_open(options.constants, program->open_constants(), "model");
  const std::vector<Definitions> choices = assignments(options.constants);
  if (choices.size() > 1)
    throw InputError("one MDP needs one value for each constant, not a range", file.string());
  return program->build_mdp(choices[0], options.labels, job);
}

}  // namespace probspec::formats
