// What a result amounts to, in the words that the terminal and the page share.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "probspec/learn.hpp"

namespace probspec::report {

/// Such as "Stopped by the time limit".
std::string stop_text(StopReason reason);
/// Such as "3 good and 5 bad chains".
std::string sample_text(const Result& result);
/// Such as "a.pm (good), b.pm (bad) and 7 more".
std::string chain_names(const Result& result, const std::vector<std::size_t>& chains, std::size_t most);
std::string margin_text(double margin);
/// The answer with a letter for each atom, such as "A & (B | C)".
std::string skeleton(const std::string& formula);

/// The options as they would be typed: the bounds, and all else that differs from the default.
std::string options_text(const LearnOptions& options);

/// The least and the greatest probability of an atom on the chains from `first` up to `end`.
std::string range_text(const Atom& atom, std::size_t first, std::size_t end);

/// The other answers of the first one's size.
std::vector<const Answer*> ties(const Result& result);
/// The first answer of each size.
std::vector<const Answer*> frontier(const Result& result);

/// What was searched, and how that ended.
std::string outcome(const Result& result);
/// With no answer: the first few pairs of chains that nothing tells apart, and whether no atom comes close.
std::vector<std::string> obstacles(const Result& result);

/// An atom that is shown for want of an answer.
struct Candidate {
  const Answer* answer = nullptr;
  std::string title;
  std::string remark;
};

/// The more telling one first. An atom that misjudges a whole class tells nothing, and is left out.
std::vector<Candidate> candidates(const Result& result);
/// With no answer: what to try next.
std::vector<std::string> advice(const Result& result);

}  // namespace probspec::report
