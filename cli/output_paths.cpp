#include "output_paths.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <string>

namespace probspec::cli {

namespace {

namespace fs = std::filesystem;

/// Whether or not it exists yet.
bool same_file(const fs::path& one, const fs::path& other) {
  std::error_code ignored;
  if (one.empty() || other.empty()) return false;
  return fs::equivalent(one, other, ignored) ||
         fs::absolute(one, ignored).lexically_normal() == fs::absolute(other, ignored).lexically_normal();
}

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

}  // namespace

void check_output_paths(const Arguments& arguments) {
  for (const fs::path* out :
       {&arguments.report, &arguments.exported, &arguments.replies, &arguments.converted})
    require_writable(*out, arguments);
  if (same_file(arguments.report, arguments.exported))
    throw InputError("--report and --export name the same file");
  if (same_file(arguments.replies, arguments.report) || same_file(arguments.replies, arguments.exported))
    throw InputError("--replies names the same file as --report or --export");
}

}  // namespace probspec::cli
