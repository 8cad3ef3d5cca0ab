// Standard output and standard error: results, messages and the progress bar.
#pragma once

#include <mutex>
#include <string>
#include <string_view>

#include "probspec/probspec.hpp"

namespace probspec::cli {

enum class Exit { success = 0, negative = 1, bad_input = 2, stopped = 3 };

/// Messages and progress may come from any thread.
class Terminal {
 public:
  Terminal();

  TextStyle style() const;
  bool shows_progress() const { return interactive_; }

  void progress(const Progress& progress);
  void warn(std::string_view text);
  void error(std::string_view text);
  /// Shows a line of the user's with a mark under one column.
  void point_at(std::string_view text, std::size_t column);

  /// Writes to standard output, and ends the progress bar for good.
  void print(std::string_view text);
  /// Ends the process at once: freeing a large search piece by piece would take seconds.
  [[noreturn]] void finish(std::string_view text, Exit status);

 private:
  void message(std::string_view kind, const char* colour, std::string_view text);
  void clear_bar();

  std::mutex mutex_;
  bool interactive_;
  bool bar_shown_ = false;
  bool finished_ = false;
  bool output_failed_ = false;
};

}  // namespace probspec::cli
