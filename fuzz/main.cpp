// The libFuzzer program. PROBSPEC_FUZZ_TARGET names the parser; fuzz/run sets it.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "probspec/error.hpp"
#include "targets.hpp"

namespace {

const probspec::fuzz::Target& chosen_target() {
  const char* name = std::getenv("PROBSPEC_FUZZ_TARGET");
  for (const auto& target : probspec::fuzz::targets()) {
    if (name != nullptr && target.name == name) return target;
  }
  std::fputs("Set PROBSPEC_FUZZ_TARGET to the name of a folder in fuzz/inputs.\n", stderr);
  std::_Exit(2);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const probspec::fuzz::Target& target = chosen_target();
  try {
    target.run({reinterpret_cast<const char*>(data), size});
  } catch (const probspec::InputError&) {
    // A refusal is a right answer to bad input,
  } catch (const probspec::Stopped&) {
    // and so is a stop at a limit.
  }
  return 0;
}
