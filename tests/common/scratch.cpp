#include "common/scratch.hpp"

#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <string>

namespace probspec::testing {

Scratch::Scratch() {
  std::string pattern = (std::filesystem::temp_directory_path() / "probspec-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::filesystem::path Scratch::write(const std::filesystem::path& name, std::string_view bytes) const {
  std::filesystem::path file = folder_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

}  // namespace probspec::testing
