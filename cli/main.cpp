// The probspec command.
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <ctime>
#include <functional>
#include <new>
#include <utility>

#include "arguments.hpp"
#include "interview.hpp"
#include "terminal.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace probspec::cli {

namespace {

namespace fs = std::filesystem;

// A signal handler can reach nothing but globals.
std::atomic<Context*> interruptible{nullptr};
std::atomic<std::time_t> first_interrupt{0};

/// Ctrl-C asks for a stop. Should that hang, another a few seconds later ends the process.
void on_interrupt(int /*signal*/) {
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  if (!first_interrupt.compare_exchange_strong(first, now) && now - first >= 2)
    _exit(static_cast<int>(Exit::stopped));
  if (Context* context = interruptible.load()) context->interrupt();
}

void catch_interrupts(Context& context) {
  interruptible = &context;
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
}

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

/// Whether or not it exists yet.
bool same_file(const fs::path& one, const fs::path& other) {
  std::error_code ignored;
  if (one.empty() || other.empty()) return false;
  return fs::equivalent(one, other, ignored) ||
         fs::absolute(one, ignored).lexically_normal() == fs::absolute(other, ignored).lexically_normal();
}

/// So that a slip in a path does not come to light after an hour's search.
void require_writable(const fs::path& out, const Arguments& arguments) {
  if (out.empty()) return;
  const auto refuse = [&](const std::string& cause) {
    throw InputError("cannot write: " + cause, out.string());
  };
  std::error_code ignored;
  const fs::path folder = out.has_parent_path() ? out.parent_path() : ".";
  if (fs::is_directory(out, ignored)) refuse("this is a folder; give a file name");
  if (!fs::is_directory(folder, ignored)) refuse("there is no folder " + folder.string());
  if (access((fs::exists(out, ignored) ? out : folder).c_str(), W_OK) != 0) refuse(std::strerror(errno));
  const Paths env{arguments.sample.load.env.value_or("")};
  for (const Paths* inputs : {&arguments.models, &arguments.pos, &arguments.neg, &arguments.unlabelled, &env})
    for (const fs::path& input : *inputs)
      if (fs::equivalent(input, out, ignored)) refuse("this is one of the input files");
}

[[noreturn]] void fail(Terminal& terminal, const InputError& error, bool json,
                       std::string_view formula = {}) {
  terminal.error(error.what());
  if (!formula.empty() && error.file().empty() && error.column() != 0)
    terminal.point_at(formula, error.column());
  terminal.finish(json ? to_json(error) + "\n" : "", Exit::bad_input);
}

[[noreturn]] void own_fault(Terminal& terminal, const InternalError& error, bool json) {
  terminal.error(error.what());
  terminal.finish(json ? to_json(error) + "\n" : "", Exit::fault);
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

  void validate_learn() {
    formula_in_hand_ = arguments_.learn.sketch;
    validate(arguments_.learn);
    formula_in_hand_.clear();
    require_writable(arguments_.report, arguments_);
    require_writable(arguments_.exported, arguments_);
    require_writable(arguments_.replies, arguments_);
    if (same_file(arguments_.report, arguments_.exported))
      throw InputError("--report and --export name the same file");
    if (same_file(arguments_.replies, arguments_.report) ||
        same_file(arguments_.replies, arguments_.exported))
      throw InputError("--replies names the same file as --report or --export");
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
      interview.emplace(arguments_.replies, terminal_, [] { return first_interrupt != 0; });
      interview->resume(sample_, options.unlabelled);
      if (arguments_.ask && !options.unlabelled.empty())
        options.ask = [&](const Question& question) { return interview->ask(question); };
    }
    formula_in_hand_ = arguments_.learn.sketch;
    Result result = learn(sample_.pos, sample_.neg, options, context_);
    // Ctrl-C at a prompt ends the questions with the result complete, and is a stop all the same.
    if (options.ask && first_interrupt != 0) mark_stopped(result, StopReason::interrupt);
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
    validate_learn();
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
    require_writable(arguments_.converted, arguments_);
    const Chain chain = load(arguments_.models[0], arguments_.sample.load, context_);
    const Paths written =
        convert_with(chain, arguments_.converted, {.doubles = arguments_.doubles}, context_);
    std::string text;
    for (const fs::path& file : written) text += "Wrote " + printable(file.string()) + "\n";
    terminal_.finish(arguments_.json ? convert_json(chain, written, context_) + "\n" : text, Exit::success);
  }

  const Arguments& arguments_;
  Terminal& terminal_;
  Context context_;
  Sample sample_;
  std::string formula_in_hand_;  ///< What an error with a column and no file is about.
};

}  // namespace

}  // namespace probspec::cli

int main(int argc, char** argv) {
  using namespace probspec;
#ifdef __GLIBC__
  // Growing the heap in larger steps saves a tenth of a small run, which is mostly start-up and reading.
  constexpr int kHeapStep = 1 << 20;
  mallopt(M_TOP_PAD, kHeapStep);
  mallopt(M_MMAP_THRESHOLD, kHeapStep);
#endif
  // A closed pipe or a file size limit is then an error of the write, which is handled there.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Known before parsing, so that errors of usage come as JSON too.
  const bool json = std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;
  cli::Terminal terminal;
  try {
    const cli::Arguments arguments = cli::parse_arguments(argc, argv);
    if (!arguments.help.empty()) terminal.finish(arguments.help, cli::Exit::success);
    cli::Session(arguments, terminal).run();
  } catch (const InputError& error) {
    cli::fail(terminal, error, json);
  } catch (const InternalError& error) {
    cli::own_fault(terminal, error, json);
  } catch (const std::exception& error) {
    cli::own_fault(terminal, InternalError(std::string("unexpected exception: ") + error.what()), json);
  }
}
