// The command line, read into the library's option structs.
#pragma once

#include <string>

#include "probspec/probspec.hpp"

namespace probspec::cli {

enum class Command { help, learn, check, info, convert };

struct Arguments {
  Command command = Command::help;
  std::string help;  ///< What --help or --version asks for.

  bool json = false;
  bool verbose = false;
  bool explain = false;
  ContextOptions limits;
  SampleOptions sample;
  LearnOptions learn;  ///< `check` takes `exact` from here too.

  Paths models;  ///< For `learn`, the folder if there is one.
  Paths pos;
  Paths neg;
  std::string property;
  std::filesystem::path property_file;
  std::filesystem::path converted;
  std::filesystem::path report;
  std::filesystem::path exported;
};

/// Throws InputError for bad usage.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace probspec::cli
