#include "commands.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "interrupts.hpp"
#include "interview.hpp"
#include "output_paths.hpp"

namespace probspec::cli {

namespace {

/// Runs a step, and tells which limit stopped it, if one did.
std::optional<StopReason> until_stopped(const std::function<void()>& step) {
  try {
    step();
  } catch (const Stopped& stop) {
    return stop.reason();
  } catch (const std::bad_alloc&) {
    return StopReason::memory;
  }
  return std::nullopt;
}

/// Whether a model lacks a value for this constant. Such an error ends like "--const N=...,p=...".
bool asks_for_constant(const InputError& error, const std::string& name) {
  const auto has = [&](const std::string& part) { return error.cause().find(part) != std::string::npos; };
  return has("--const " + name + "=...") || has("=...," + name + "=...");
}

/// Each command ends the process itself, while all that it made is still alive.
class Session {
 public:
  Session(const Arguments& arguments, Terminal& terminal)
      : arguments_(arguments), terminal_(terminal), context_(context_options()) {
    catch_interrupts(context_);
  }

  [[noreturn]] void run() {
    try {
      const auto reason = until_stopped([&] {
        if (arguments_.command == Option::learn || arguments_.command == Option::describe) run_search();
        if (arguments_.command == Option::check) run_check();
        if (arguments_.command == Option::info) run_info();
        run_convert();
      });
      const Stopped stop(*reason);
      terminal_.error(stop.what());
      terminal_.finish(arguments_.json ? to_json(stop) + "\n" : "", Exit::stopped);
    } catch (const InputError& error) {
      fail(terminal_, error, arguments_.json, formula_in_hand_);
    }
  }

 private:
  ContextOptions context_options() const {
    ContextOptions options = arguments_.limits;
    options.on_warning = [&terminal = terminal_](const std::string& text) { terminal.warn(text); };
    if (terminal_.shows_progress())
      options.on_progress = [&terminal = terminal_](const Progress& progress) {
        terminal.progress(progress);
      };
    return options;
  }

  template <class AnyResult>
  std::string render(const AnyResult& result) const {
    TextStyle style = terminal_.style();
    style.verbose = arguments_.verbose;
    return arguments_.json ? to_json(result) + "\n" : to_text(result, style);
  }

  void mark_stopped(Result& result, StopReason reason) const {
    result.status = Status::stopped;
    result.stopped = reason;
    result.warnings = context_.warnings();
  }

  Result learned() {
    sample_ = arguments_.models.empty()
                  ? load_sample(arguments_.pos, arguments_.neg, arguments_.sample, context_)
                  : load_sample(arguments_.models[0], arguments_.sample, context_);
    LearnOptions options = arguments_.learn;
    if (!arguments_.unlabelled.empty())
      options.unlabelled = load_all(arguments_.unlabelled, arguments_.sample.load, context_);
    std::optional<Interview> interview;
    if (arguments_.ask || !arguments_.replies.empty()) {
      interview.emplace(arguments_.replies, terminal_, was_interrupted);
      interview->resume(sample_, options.unlabelled);
      if (arguments_.ask && !options.unlabelled.empty())
        options.ask = [&](const Question& question) { return interview->ask(question); };
    }
    formula_in_hand_ = arguments_.learn.sketch;
    Result result = learn(sample_.pos, sample_.neg, options, context_);
    // Ctrl-C at a prompt ends the questions with the result complete, and is a stop all the same.
    if (options.ask && was_interrupted()) mark_stopped(result, StopReason::interrupt);
    return result;
  }

  Result described() {
    LoadOptions how = arguments_.sample.load;
    sample_.pos = load_all(arguments_.models, how, context_);
    std::optional<Mdp> environment;
    if (const auto file = std::exchange(how.env, std::nullopt)) {
      how.default_action.reset();
      environment = load_mdp(*file, how, context_);
    }
    formula_in_hand_ = arguments_.learn.sketch;
    return describe(sample_.pos, environment, arguments_.learn, context_);
  }

  [[noreturn]] void run_search() {
    formula_in_hand_ = arguments_.learn.sketch;
    validate(arguments_.learn);  // Before the models, which may take minutes to load.
    formula_in_hand_.clear();
    check_output_paths(arguments_);
    Result result{.options = arguments_.learn};
    const auto stop = until_stopped([&] {
      result = arguments_.command == Option::learn ? learned() : described();
      if (!result.stopped) add_examples(result);
    });
    if (stop) mark_stopped(result, *stop);
    const std::string page = arguments_.report.empty() ? "" : to_html(result);
    if (!arguments_.explain) drop_examples(result);
    // Text goes first, so that a full disk does not cost the answer. JSON must stay one object.
    if (!arguments_.json) terminal_.print(render(result));
    if (!arguments_.report.empty()) save_text(arguments_.report, page);
    if (!arguments_.exported.empty()) save_text(arguments_.exported, to_props(result));
    terminal_.finish(arguments_.json ? render(result) : "", result.status == Status::found  ? Exit::success
                                                            : result.status == Status::none ? Exit::negative
                                                                                            : Exit::stopped);
  }

  /// Only JSON shows the runs of every answer, and each costs a search of two full chains. The text and the
  /// page show those of the first answer, or of a description's last statement.
  void add_examples(Result& result) {
    if (!arguments_.explain && arguments_.report.empty()) return;
    if (result.answers.size() < 2 || (arguments_.explain && arguments_.json))
      return explain(result, context_);
    const int size = (result.baseline ? result.answers.back() : result.answers.front()).size;
    Answer& shown = *std::ranges::find(result.answers, size, &Answer::size);
    Result one = result;
    one.answers = {shown};
    explain(one, context_);
    shown = std::move(one.answers[0]);
  }

  /// Undoes explain(), so that --report does not change what is printed.
  static void drop_examples(Result& result) {
    const auto drop = [](Answer& answer) {
      for (Atom& atom : answer.atoms) {
        atom.examples.clear();
        atom.by_deadline.clear();
      }
    };
    std::ranges::for_each(result.answers, drop);
    for (std::optional<Answer>* other : {&result.closest, &result.near_miss, &result.with_deadline})
      if (*other) drop(**other);
  }

  PropertyList read_properties() {
    if (arguments_.property_file.empty()) return {{Property{arguments_.property}}};
    const PropertyOptions options{arguments_.sample.load.constants, arguments_.skip_unsupported};
    return load_properties_with(arguments_.property_file, options, context_);
  }

  /// The constants that the properties took are kept from the models, unless those lack a value without them.
  std::vector<Chain> load_for(const PropertyList& properties) {
    LoadOptions how = arguments_.sample.load;
    Definitions withheld;
    how.constants.clear();
    for (const auto& constant : arguments_.sample.load.constants)
      (std::ranges::count(properties.used_constants, constant.first) != 0 ? withheld : how.constants)
          .push_back(constant);
    for (;;) {
      try {
        return load_all(arguments_.models, how, context_);
      } catch (const InputError& error) {
        const auto is_asked_for = [&](const auto& constant) {
          return asks_for_constant(error, constant.first);
        };
        std::ranges::copy_if(withheld, std::back_inserter(how.constants), is_asked_for);
        if (std::erase_if(withheld, is_asked_for) == 0) throw;
      }
    }
  }

  [[noreturn]] void run_check() {
    CheckResult result;
    const auto stop = until_stopped([&] {
      const PropertyList properties = read_properties();
      formula_in_hand_ = arguments_.property;
      validate_properties(properties);  // Before the models, which may take minutes to load.
      formula_in_hand_.clear();
      result.chains = load_for(properties);
      formula_in_hand_ = arguments_.property;
      const CheckOptions options{.exact = arguments_.learn.exact, .confidence = arguments_.learn.confidence};
      result = check(properties, result.chains, options, context_);
      if (!result.stopped && arguments_.explain) explain(result, context_);
    });
    if (stop) {
      result.stopped = stop;
      result.warnings = context_.warnings();
    }
    terminal_.finish(render(result), result.stopped      ? Exit::stopped
                                     : result.all_hold() ? Exit::success
                                                         : Exit::negative);
  }

  [[noreturn]] void run_info() {
    const std::vector<Chain> chains = load_all(arguments_.models, arguments_.sample.load, context_);
    terminal_.finish(arguments_.json ? info_json(chains, context_) + "\n" : info_text(chains, context_),
                     Exit::success);
  }

  [[noreturn]] void run_convert() {
    check_output_paths(arguments_);
    const Chain chain = load(arguments_.models[0], arguments_.sample.load, context_);
    const Paths written =
        convert_with(chain, arguments_.converted, {.doubles = arguments_.doubles}, context_);
    std::string text;
    for (const std::filesystem::path& file : written) text += "Wrote " + printable(file.string()) + "\n";
    terminal_.finish(arguments_.json ? convert_json(chain, written, context_) + "\n" : text, Exit::success);
  }

  const Arguments& arguments_;
  Terminal& terminal_;
  Context context_;
  Sample sample_;
  std::string formula_in_hand_;  ///< What an error with a column and no file is about.
};

}  // namespace

void run_command(const Arguments& arguments, Terminal& terminal) {
  Session(arguments, terminal).run();
}

void fail(Terminal& terminal, const InputError& error, bool json, std::string_view formula) {
  terminal.error(error.what());
  if (!formula.empty() && error.file().empty() && error.column() != 0)
    terminal.point_at(formula, error.column());
  terminal.finish(json ? to_json(error) + "\n" : "", Exit::bad_input);
}

}  // namespace probspec::cli
