#include "words.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <string_view>

#include "probspec/context.hpp"
#include "probspec/error.hpp"

namespace probspec::cli {

namespace {

struct Command {
  std::string_view name;
  Option::Use use;
  std::string_view summary;
  std::string_view usage;
  std::string_view examples;
};

constexpr Command kCommands[] = {
    {"learn", Option::learn, "Learn what sets good chains or logs apart from bad ones",
     R"(probspec learn FOLDER [OPTIONS]     files pos* and neg*, or pos/ and neg/
       probspec learn --pos PATH... --neg PATH... [OPTIONS]
       probspec learn LOG --pos-where EXPR [OPTIONS]

On logs, --max-size defaults to less than 10 if there are many labels, and
--delta to 0.01.)",
     R"(probspec learn --pos a.pm b.pm --neg c.pm --explain
  probspec learn cases.csv --pos-where 'age>=70' --alternatives 3
  probspec learn --pos m.pm --neg m.pm --pos-const p=0.1:0.1:0.3 --neg-const p=1
  probspec learn --env world.nm --pos good/ --neg bad/ --max-errors 1
  probspec learn runs/ --unlabelled more/ --ask --replies replies.tsv
  probspec learn runs/ --sketch 'G (?l | (F ?))' --export rule.props)"},
    {"describe", Option::describe, "Say what chains or logs do, with no bad ones to compare",
     R"(probspec describe PATH... [OPTIONS]

The baseline is a chain that wanders among the same labels, or with --env the
policy that acts at random.)",
     R"(probspec describe visits.csv
  probspec describe policy.csv --env world.nm)"},
    {"check", Option::check, "Check properties on chains or logs",
     R"(probspec check PROPERTY MODEL... [OPTIONS]
       probspec check --file PROPS MODEL... [OPTIONS])",
     R"(probspec check 'P=? [ !"hole" U<=20 "goal" ]' lake.pm
  probspec check 'F s=7 & d>1' die.pm --exact
  probspec check 'P>0.9 [ F "goal" ] & P<0.1 [ F "hole" ]' policies/
  probspec check 'F "paid"' cases.csv --where 'amount>100' --by channel
  probspec check --file rule.props new_policy.pm)"},
    {"info", Option::info, "Show the sizes and labels of chains or logs", "probspec info MODEL... [OPTIONS]",
     "probspec info brp.pm --const N=16,MAX=2"},
    {"convert", Option::convert, "Write a chain or log in another format",
     R"(probspec convert MODEL OUT [OPTIONS]

OUT ends in .tra, .pexp, .drn, .umb or .dot, or for a log in .csv or .tsv.)",
     "probspec convert die.pm die.drn"},
};

std::string main_help() {
  std::string help =
      "Finds the smallest probabilistic temporal formula that tells good Markov chains\n"
      "or logs from bad ones.\n\nUsage: probspec COMMAND [OPTIONS]\n       probspec --version\n\nCommands:\n";
  for (const Command& command : kCommands) help += fmt::format("  {:<10}{}\n", command.name, command.summary);
  return help + R"(
Examples:
  probspec learn examples/office
  probspec learn --pos new.csv --neg old.csv --report why.html
  probspec check 'P>0.9 [ F "goal" ]' policy.pm
  probspec learn --help

Exit status: 0 found, or holds; 1 no answer, or fails; 2 bad usage or input;
3 stopped by a limit or by Ctrl-C; 4 a fault in probspec itself.
)";
}

std::string command_help(const Command& command) {
  std::string help = fmt::format("{}\n\nUsage: {}\n", command.summary, command.usage);
  std::string_view heading;
  for (const Option& option : option_table()) {
    if ((option.commands & command.use) == 0) continue;
    if (std::exchange(heading, option.heading) != option.heading) help += fmt::format("\n{}:\n", heading);
    const std::string flag = fmt::format("--{} {}{}", option.name, option.placeholder,
                                         option.kind == Option::Kind::paths ? "..." : "");
    help += flag.size() < 27 ? fmt::format("  {:<27}", flag) : fmt::format("  {}\n{:29}", flag, "");
    help += option.help;
    const bool differs = command.use == Option::describe && !option.default_in_describe.empty();
    const std::string_view usual = differs ? option.default_in_describe : option.default_value;
    help += usual.empty() ? "\n" : fmt::format(" [{}]\n", usual);
  }
  return help + fmt::format("\nExamples:\n  {}\n", command.examples);
}

/// Why a word that looks like an option is none of this command's.
std::string unknown_option(const Command& command, const std::string& word) {
  const std::string flag = word.substr(0, word.find('='));
  std::string name = flag.substr(std::min(flag.size(), flag.find_first_not_of('-')));
  std::ranges::replace(name, '_', '-');
  const Option* option = find_option(name);
  if (option == nullptr) return "there is no option " + flag;
  if ((option->commands & command.use) != 0) return fmt::format("write {} as --{}", flag, name);
  std::string users;
  for (const Command& other : kCommands)
    if ((option->commands & other.use) != 0) users += (users.empty() ? "" : ", ") + std::string(other.name);
  return fmt::format("{} is not an option of {}, but of {}{}", flag, command.name, users,
                     command.use == Option::describe && (option->commands & Option::learn) != 0
                         ? ": describe always lists the frontier of P>r atoms against one baseline"
                         : "");
}

Words split_for(const Command& command, int argc, const char* const* argv) {
  Words words{.command = command.use};
  CLI::App parser;
  const auto keep_operands = [&](const CLI::results_t& texts) {
    words.operands = texts;
    return true;
  };
  parser.add_option("OPERAND", keep_operands)->expected(1, -1)->allow_extra_args()->take_all();
  for (const Option& option : option_table()) {
    if ((option.commands & command.use) == 0) continue;
    const std::string flag = "--" + std::string(option.name);
    // CLI11 compares each new option with all before it, so those that cannot be meant are left out.
    if (std::none_of(argv, argv + argc, [&](std::string_view word) { return word.starts_with(flag); }))
      continue;
    const auto keep = [&words, &option](const CLI::results_t& texts) {
      words.options.emplace_back(&option, texts);
      return true;
    };
    if (option.kind == Option::Kind::flag) {
      parser.add_flag_callback(flag, [keep] { keep({""}); });
    } else if (option.kind == Option::Kind::paths) {
      parser.add_option(flag, keep)->type_name("PATH")->expected(1, -1)->allow_extra_args()->take_all();
    } else {
      parser.add_option(flag, keep)->type_name(std::string(option.placeholder))->take_all();
    }
  }
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}; see probspec {} --help", cause, command.name));
  };
  try {
    parser.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {.help = command_help(command)};
  } catch (const CLI::ExtrasError& error) {
    const std::vector<std::string> extras = parser.remaining();
    refuse(!extras.empty() && extras[0].starts_with('-') ? unknown_option(command, extras[0]) : error.what());
  } catch (const CLI::ParseError& error) {
    refuse(error.what());
  }
  return words;
}

}  // namespace

Words split_words(int argc, const char* const* argv) {
  const std::string_view first = argc > 1 ? argv[1] : "";
  if (first == "--version") return {.help = fmt::format("probspec {}\n", version())};
  const bool wants_help = first == "--help" || first == "-h";
  for (const Command& command : kCommands) {
    if (command.name == first) return split_for(command, argc - 1, argv + 1);
    if (wants_help && argc > 2 && command.name == argv[2]) return {.help = command_help(command)};
  }
  if (wants_help) return {.help = main_help()};
  throw InputError(
      "begin with one of the commands learn, describe, check, info and convert; see probspec --help");
}

}  // namespace probspec::cli
