// A temporary folder for the files of one test.
#pragma once

#include <filesystem>
#include <string_view>

namespace probspec::testing {

class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& folder() const { return folder_; }
  /// Makes the folders on the way, and returns the full path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace probspec::testing
