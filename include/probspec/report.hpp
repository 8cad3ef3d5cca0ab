// Results as text, JSON, an HTML page and PRISM properties.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "probspec/chain.hpp"
#include "probspec/check.hpp"
#include "probspec/context.hpp"
#include "probspec/error.hpp"
#include "probspec/learn.hpp"

namespace probspec {

struct TextStyle {
  bool colour = false;
  bool verbose = false;  ///< Add the counts and times of each size, or the error bounds of a check.
  int width = 80;
  bool keywords = false;  ///< Name options as Python's keywords, not as flags.
};

struct PageStyle {
  bool keywords = false;  ///< Name options as Python's keywords, not as flags.
};

std::string to_text(const Result& result, const TextStyle& style = {});
std::string to_text(const CheckResult& result, const TextStyle& style = {});
std::string info_text(const std::vector<Chain>& chains, Context& context);
/// The chain whose class is asked for, and the formulas that disagree on it. The prompt is the caller's.
std::string question_text(const Question& question, const TextStyle& style = {});

/// The text made safe for a terminal: control characters and bytes that are not UTF-8 become `\x1b` and the
/// like.
std::string printable(std::string_view text);

// Each is one object in ASCII, on one line, without a line break at its end.
std::string to_json(const Result& result);
std::string to_json(const CheckResult& result);
std::string to_json(const InputError& error);
std::string to_json(const Stopped& stop);
std::string to_json(const InternalError& error);
std::string info_json(const std::vector<Chain>& chains, Context& context);
std::string convert_json(const Chain& chain, const std::vector<std::filesystem::path>& written,
                         Context& context);

/// One self-contained page. It shows the example runs if explain() has added them.
std::string to_html(const Result& result);
/// The same, with options.
std::string to_html_with(const Result& result, const PageStyle& style);

/// The answers as a properties file for PRISM and Storm.
std::string to_props(const Result& result);

}  // namespace probspec
