// One entry point for each parser, shared by the fuzzer and by the test that replays its inputs.
#pragma once

#include <span>
#include <string_view>

namespace probspec::fuzz {

struct Target {
  std::string_view name;  ///< Also its folder in fuzz/inputs.
  /// May throw InputError or Stopped. Any other exception is a fault.
  void (*run)(std::string_view bytes);
};

std::span<const Target> targets();

}  // namespace probspec::fuzz
