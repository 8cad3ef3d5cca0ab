// A text as the readers of models take it, and the decoder of whole files that makes it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "support/job.hpp"

namespace probspec::io {

struct Source {
  std::string path;  ///< For messages.
  std::string text;  ///< UTF-8 without a byte-order mark or NUL; lines end in '\n' alone, the last one too.
};

/// Reads a file, unpacks it if it is compressed, and decodes it.
Source read_source(const std::filesystem::path& file, support::Job& job);

/// Takes UTF-8, UTF-16 and UTF-32. A byte of a legacy code page becomes U+FFFD, since which letter it stands
/// for is anyone's guess: that is harmless in a comment, and label_name_fault() refuses it in a label.
Source decode(std::string bytes, std::string path, const support::Job& job);

/// As decode(), for bytes that may be a tar archive of one file.
Source decode_unpacked(std::string bytes, std::string path, const support::Job& job);

/// The text with U+FFFD for each byte that is not UTF-8.
std::string valid_utf8(std::string_view text);

/// Why no label can have this name, if so.
std::optional<std::string> label_name_fault(std::string_view name);

}  // namespace probspec::io
