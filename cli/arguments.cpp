#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <functional>
#include <memory>
#include <vector>

namespace probspec::cli {

namespace {

constexpr const char* kMainFooter = R"(Examples:
  probspec learn examples/office
  probspec learn --pos good/ --neg bad/ --report why.html
  probspec check 'P>0.9 [ F "goal" ]' policy.pm
  probspec learn --help

Exit status: 0 found, or holds; 1 no answer, or fails; 2 bad usage or input;
3 stopped by a limit or by Ctrl-C.)";

constexpr const char* kLearnFooter = R"(Examples:
  probspec learn runs/                   files pos* and neg*, or pos/ and neg/
  probspec learn --pos a.pm b.pm --neg c.pm --explain
  probspec learn --pos m.pm --neg m.pm --pos-const p=0.1:0.1:0.3 --neg-const p=0.8
  probspec learn --env world.nm --pos good/ --neg bad/ --max-errors 1
  probspec learn runs/ --sketch 'G (?l | (F ?))' --export rule.props)";

constexpr const char* kCheckFooter = R"(Examples:
  probspec check 'P=? [ !"hole" U "goal" ]' lake.pm
  probspec check 'F s=7 & d>1' die.pm --exact
  probspec check 'P>0.9 [ F "goal" ] & P<0.1 [ F "hole" ]' policies/
  probspec check --file rule.props new_policy.pm)";

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

std::string unquoted(const std::string& text) {
  const std::string name = trimmed(text);
  return name.size() >= 2 && name.front() == '"' && name.back() == '"' ? name.substr(1, name.size() - 2)
                                                                       : name;
}

/// The first such character outside double quotes.
std::size_t find_unquoted(const std::string& text, char wanted, std::size_t from = 0) {
  bool quoted = false;
  for (std::size_t i = from; i < text.size(); ++i) {
    if (text[i] == '"') quoted = !quoted;
    if (text[i] == wanted && !quoted) return i;
  }
  return text.size();
}

void add_props(std::vector<std::string>& props, const std::string& text) {
  for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
    end = find_unquoted(text, ',', start);
    props.push_back(unquoted(text.substr(start, end - start)));
    if (props.back().empty()) throw InputError("a name is missing in '" + text + "'; write it like a,b");
  }
}

void add_label(Definitions& labels, const std::string& text) {
  const std::size_t sign = find_unquoted(text, '=');
  const std::string name = unquoted(text.substr(0, sign));
  if (name.empty() || sign == text.size() || trimmed(text.substr(sign + 1)).empty())
    throw InputError("'" + text + "' is not NAME=EXPRESSION; write it like 'done=s=7'");
  labels.emplace_back(name, trimmed(text.substr(sign + 1)));
}

/// CLI11 would read 010 as octal, take "nan", and follow the locale.
template <class Number>
Number read_number(const std::string& text) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, value);
  if (parsed.ec == std::errc::result_out_of_range) throw InputError(text + " is out of range");
  if (parsed.ec != std::errc() || parsed.ptr != end || !std::isfinite(static_cast<double>(value)))
    throw InputError("'" + text + "' is not a " +
                     (std::is_integral_v<Number> ? "whole number" : "number such as 0.5"));
  return value;
}

unsigned read_threads(const std::string& text) {
  const int threads = read_number<int>(text);
  if (threads < 1) throw InputError("there must be 1 thread or more");
  return static_cast<unsigned>(threads);
}

using Text = const std::string&;

/// Help with the usage as we write it, and without CLI11's second empty line between groups.
class Help : public CLI::Formatter {
 public:
  std::string make_usage(const CLI::App* command, std::string /*name*/) const override {
    const std::string& name = command->get_name();
    const char* usage =
        name == "learn"     ? "learn FOLDER [OPTIONS]\n       probspec learn --pos PATH... --neg PATH..."
        : name == "check"   ? "check PROPERTY MODEL... [OPTIONS]\n       probspec check --file PROPS MODEL..."
        : name == "info"    ? "info MODEL..."
        : name == "convert" ? "convert MODEL OUT"
                            : "COMMAND";
    return std::string("\nUsage: probspec ") + usage + " [OPTIONS]\n";
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_positional() ? "" : CLI::Formatter::make_option_opts(option);
  }

  std::string make_help(const CLI::App* command, std::string name, CLI::AppFormatMode mode) const override {
    return CLI::detail::find_and_replace(CLI::Formatter::make_help(command, std::move(name), mode), "\n\n\n",
                                         "\n\n");
  }
};

/// Declares the options of one command, under one heading after another.
class Options {
 public:
  explicit Options(CLI::App& command) : command_(command) {}

  void heading(std::string text) { heading_ = std::move(text); }

  void flag(Text name, bool& target, Text help) { command_.add_flag(name, target, help)->group(heading_); }

  /// An option with one value. If it is given again, `take` gets that value too.
  CLI::Option* value(Text name, Text shape, Text help, std::function<void(Text)> take) {
    const auto take_each = [name, take = std::move(take)](const CLI::results_t& texts) {
      try {
        for (Text text : texts) take(text);
      } catch (const InputError& error) {
        throw InputError(name + ": " + error.cause());
      }
      return true;
    };
    return command_.add_option(name, take_each, help)->type_name(shape)->take_all()->group(heading_);
  }

  template <class Number>
  void number(Text name, Text shape, Number& target, Text help) {
    value(name, shape, help + " [" + CLI::detail::to_string(target) + "]",
          [&target](Text text) { target = read_number<Number>(text); });
  }

  void file(Text name, Text shape, std::filesystem::path& target, Text help) {
    value(name, shape, help, [&target](Text text) {
      if (text.empty()) throw InputError("the path is empty");
      target = text;
    })->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  }

  CLI::Option* paths(Text name, Paths& target, Text help) {
    return value(name, name[0] == '-' ? "PATH" : "", help,
                 [&target](Text text) { target.emplace_back(text); })
        ->expected(1, -1)
        ->allow_extra_args();
  }

  void constants(Text name, Definitions& target, Text help) {
    value(name, "N=5,p=0.3", help, [&target](Text text) {
      for (auto& constant : parse_constants(text)) target.push_back(std::move(constant));
    });
  }

 private:
  CLI::App& command_;
  std::string heading_ = "Options";
};

void add_common(Options& options, Arguments& to) {
  options.heading("Models");
  options.constants("--const", to.sample.load.constants,
                    "Open constants; N=2:4 gives a chain for each value");
  options.value("--label", "NAME=EXPR", "A further label, such as 'done=s=7'; repeatable",
                [&](Text text) { add_label(to.sample.load.labels, text); });
  options.value("--env", "MDP", "Take each path as a policy for this MDP",
                [&](Text text) { to.sample.load.env = text; });
  options.heading("Output");
  options.flag("--json", to.json, "Print one JSON object");
  options.flag("--verbose", to.verbose, "Add counts and times, or error bounds");
  options.heading("Limits");
  options.value("--threads", "N", "Threads to use [every core]",
                [&](Text text) { to.limits.threads = read_threads(text); });
  options.value("--timeout", "SECONDS", "Stop after this time [none]",
                [&](Text text) { to.limits.timeout = read_number<double>(text); });
  options.value("--memory-limit", "4G", "Stop at this much memory [80% of all]",
                [&](Text text) { to.limits.memory_limit = parse_memory(text); });
}

void add_search(Options& options, LearnOptions& to) {
  options.heading("Search");
  options.number("--max-size", "K", to.max_size, "Most literals and operators");
  options.number("--max-depth", "D", to.max_depth, "Deepest nesting of X, F, G and U");
  options.number("--delta", "GAP", to.delta, "The margin must be above this");
  options.value("--props", "a,b", "The labels to use [all]", [&](Text text) { add_props(to.props, text); });
  options.value("--operators", "LIST", "Some of X,F,G,U,and,or [all]",
                [&](Text text) { to.operators = parse_operators(text); });
  options.value("--sketch", "FORMULA", "One atom of this form: ? any formula, ?l a literal", [&](Text text) {
    if (text.empty()) throw InputError("the sketch is empty");
    to.sketch = text;
  });
  options.number("--max-errors", "N", to.max_errors, "Chains that may be misjudged");
  options.flag("--greater-only", to.greater_only, "No P<r atoms");
  options.number("--min-prob", "Q", to.min_prob, "Least probability on the good chains");
  options.value("--combine", "MODE", "Join atoms by exact, cover or none [exact]",
                [&](Text text) { to.combine = parse_combine(text); });
  options.number("--cover-limit", "L", to.cover_limit, "Candidates that the cover heuristic keeps");
  options.flag("--frontier", to.frontier, "Go on, and list the atoms that widen the margin");
  options.flag("--exact", to.exact, "Confirm the answer in rational arithmetic");
}

void add_learn(CLI::App& command, Arguments& to) {
  Options options(command);
  options.paths("FOLDER", to.models, "Holds files pos* and neg*, or folders pos and neg");
  options.heading("Sample");
  options.paths("--pos", to.pos, "The good chains: model files or folders");
  options.paths("--neg", to.neg, "The bad chains");
  options.constants("--pos-const", to.sample.pos_constants, "As --const, for the good chains");
  options.constants("--neg-const", to.sample.neg_constants, "As --const, for the bad chains");
  add_search(options, to.learn);
  add_common(options, to);
  options.heading("Output");
  options.flag("--explain", to.explain, "Show example runs");
  options.file("--report", "FILE.html", to.report, "Write a page that explains the result");
  options.file("--export", "FILE.props", to.exported, "Write the answers for PRISM and Storm");
  command.footer(kLearnFooter);
}

void add_check(CLI::App& command, Arguments& to) {
  Options options(command);
  options.paths("PROPERTY MODEL", to.models, "A formula or specification, then files or folders");
  options.file("--file", "PROPS", to.property_file, "Read the properties from this file instead");
  options.flag("--exact", to.learn.exact, "Solve in rational arithmetic");
  options.flag("--explain", to.explain, "Show example runs");
  add_common(options, to);
  command.footer(kCheckFooter);
}

void add_models(CLI::App& command, Arguments& to, Text name, Text help, Text example) {
  Options options(command);
  options.paths(name, to.models, help);
  add_common(options, to);
  command.footer("Example:\n  " + example);
}

void require(bool holds, Text cause) {
  if (!holds) throw InputError(cause);
}

/// Gives the words without an option their parts.
void assign_operands(Arguments& arguments) {
  Paths& words = arguments.models;
  if (arguments.command == Command::learn) {
    const bool sides = !arguments.pos.empty() || !arguments.neg.empty();
    require(sides || words.size() == 1, "learn needs one FOLDER, or --pos PATH... and --neg PATH...");
    require(!sides || words.empty(), "give either a FOLDER or --pos and --neg, not both");
    require(!sides || !arguments.pos.empty(), "there are no positive chains; give them with --pos");
    require(!sides || !arguments.neg.empty(), "there are no negative chains; give them with --neg");
  } else if (arguments.command == Command::convert) {
    require(words.size() == 2,
            "convert needs a MODEL and an OUT file, as in: probspec convert die.pm die.drn");
    arguments.converted = words.back();
    words.pop_back();
  } else if (arguments.command == Command::check && arguments.property_file.empty()) {
    require(words.size() >= 2,
            "check needs a PROPERTY and a MODEL, as in: probspec check 'F \"goal\"' lake.pm");
    arguments.property = words.front().string();
    words.erase(words.begin());
    std::error_code ignored;
    require(
        arguments.property.find('.') == std::string::npos ||
            !std::filesystem::is_regular_file(arguments.property, ignored),
        "'" + arguments.property + "' is a file; put the property first, or give a file of them with --file");
  } else {
    require(!words.empty(), "a MODEL is needed: a model file or a folder of them");
  }
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app(
      "Finds the smallest probabilistic temporal formula that tells good Markov chains\nfrom bad ones.",
      "probspec");
  app.set_version_flag("--version", "probspec " + std::string(version()), "Print the version and exit");
  app.footer(kMainFooter);
  app.require_subcommand(0, 1);
  app.formatter(std::make_shared<Help>());
  app.get_formatter()->column_width(28);
  const auto add = [&](Command command, Text name, Text help) -> CLI::App& {
    return *app.add_subcommand(name, help)->group("Commands")->callback([&arguments, command] {
      arguments.command = command;
    });
  };
  add_learn(add(Command::learn, "learn", "Learn what sets good chains apart from bad ones"), arguments);
  add_check(add(Command::check, "check", "Check properties on chains"), arguments);
  add_models(add(Command::info, "info", "Show states, transitions, labels, bottom components"), arguments,
             "MODEL", "Model files or folders", "probspec info brp.pm --const N=16,MAX=2");
  add_models(add(Command::convert, "convert", "Write a chain in another format"), arguments, "MODEL OUT",
             "OUT ends in .tra, .drn, .umb or .dot", "probspec convert die.pm die.drn");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& request) {
    return {.help = std::string(request.what()) + "\n"};
  } catch (const CLI::CallForHelp&) {
    return {.help = app.help()};
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    if (!chosen.empty())
      throw InputError(std::string(error.what()) + "; see probspec " + chosen[0]->get_name() + " --help");
  }
  require(arguments.command != Command::help,
          "begin with one of the commands learn, check, info and convert; see probspec --help");
  assign_operands(arguments);
  return arguments;
}

}  // namespace probspec::cli
