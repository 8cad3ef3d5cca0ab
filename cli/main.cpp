// The probspec command: sets up the process, and reports what no command has caught.
#include <algorithm>
#include <csignal>
#include <exception>
#include <string>
#include <string_view>

#include "arguments.hpp"
#include "commands.hpp"
#include "terminal.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace probspec::cli {

namespace {

[[noreturn]] void own_fault(Terminal& terminal, const InternalError& error, bool json) {
  terminal.error(error.what());
  terminal.finish(json ? to_json(error) + "\n" : "", Exit::fault);
}

}  // namespace

}  // namespace probspec::cli

int main(int argc, char** argv) {
  using namespace probspec;
#ifdef __GLIBC__
  // Growing the heap in larger steps saves a tenth of a small run, which is mostly start-up and reading.
  constexpr int kHeapStep = 1 << 20;
  mallopt(M_TOP_PAD, kHeapStep);
  mallopt(M_MMAP_THRESHOLD, kHeapStep);
  mallopt(M_TRIM_THRESHOLD, 8 * kHeapStep);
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
    cli::run_command(arguments, terminal);
  } catch (const InputError& error) {
    cli::fail(terminal, error, json);
  } catch (const InternalError& error) {
    cli::own_fault(terminal, error, json);
  } catch (const std::exception& error) {
    cli::own_fault(terminal, InternalError(std::string("unexpected exception: ") + error.what()), json);
  }
}
