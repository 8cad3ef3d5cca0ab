#include "interrupts.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "terminal.hpp"

namespace probspec::cli {

namespace {

// A signal handler can reach nothing but globals.
std::atomic<Context*> interruptible{nullptr};
std::atomic<std::time_t> first_interrupt{0};

void on_interrupt(int /*signal*/) {
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  if (!first_interrupt.compare_exchange_strong(first, now) && now - first >= 2)
    _exit(static_cast<int>(Exit::stopped));
  if (Context* context = interruptible.load()) context->interrupt();
}

}  // namespace

void catch_interrupts(Context& context) {
  interruptible = &context;
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
}

bool was_interrupted() {
  return first_interrupt != 0;
}

}  // namespace probspec::cli
