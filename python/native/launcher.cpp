// The `probspec` command of a wheel. The real tool lies in the package, beside the libraries that it needs.
// A Python entry point would take longer to start than the tool takes to answer, so this looks where
// installers put packages, and asks Python only if the package is elsewhere.
// It calls the C library alone, as loading the C++ one would double its cost.
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

constexpr const char* kPackageFolders[] = {
    "../lib/python" PYTHON_VERSION "/site-packages", "../lib64/python" PYTHON_VERSION "/site-packages",
    "../lib/python" PYTHON_VERSION "/dist-packages",
    "..",  // pip install --target
};

void run_through_python(int count, char** arguments) {
  auto** command = static_cast<const char**>(std::calloc(count + 3, sizeof(char*)));
  if (command == nullptr) return;
  command[0] = "python" PYTHON_VERSION;
  command[1] = "-m";
  command[2] = "probspec";
  for (int i = 1; i < count; ++i) command[i + 2] = arguments[i];
  execvp(command[0], const_cast<char**>(command));
}

}  // namespace

int main(int count, char** arguments) {
  char folder[PATH_MAX];
  if (realpath("/proc/self/exe", folder) != nullptr) {
    *std::strrchr(folder, '/') = '\0';
    for (const char* packages : kPackageFolders) {
      char tool[2 * PATH_MAX];
      std::snprintf(tool, sizeof tool, "%s/%s/probspec/bin/probspec", folder, packages);
      execv(tool, arguments);
    }
  }
  run_through_python(count, arguments);
  std::fputs("probspec: cannot find its Python package; run `python -m probspec` instead\n", stderr);
  return 2;
}
