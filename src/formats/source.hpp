// A text as every reader takes it, and the one decoder that makes it.
#pragma once

#include <filesystem>
#include <string>

#include "support/job.hpp"

namespace probspec::formats {

struct Source {
  std::string path;  ///< For messages.
  std::string text;  ///< UTF-8 without a byte-order mark or NUL; lines end in '\n' alone, the last one too.
};

/// Reads a file, unpacks it if it is compressed, and decodes it.
Source read_source(const std::filesystem::path& file, support::Job& job);

}  // namespace probspec::formats
