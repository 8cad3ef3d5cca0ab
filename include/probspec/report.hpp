// Results as text, JSON, an HTML page and PRISM properties.
#pragma once

#include <string>
#include <vector>

#include "probspec/chain.hpp"
#include "probspec/check.hpp"
#include "probspec/context.hpp"
#include "probspec/error.hpp"
#include "probspec/learn.hpp"

namespace probspec {

struct TextStyle {
  bool colour = false;
  bool verbose = false;  ///< Add the counts and times of each size.
  int width = 80;
};

std::string to_text(const Result& result, const TextStyle& style = {});
std::string to_text(const CheckResult& result, const TextStyle& style = {});
std::string info_text(const std::vector<Chain>& chains, Context& context);

std::string to_json(const Result& result);
std::string to_json(const CheckResult& result);
std::string to_json(const InputError& error);
std::string info_json(const std::vector<Chain>& chains, Context& context);

/// One self-contained page. It shows the example runs if explain() has added them.
std::string to_html(const Result& result);

/// The answers as a properties file for PRISM and Storm.
std::string to_props(const Result& result);

}  // namespace probspec
