#include "learn/ties.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace probspec::learning {

namespace {

std::string unordered_text(const logic::Formula& formula);

void collect_operands(const logic::Formula& formula, std::vector<std::string>& texts) {
  for (const logic::Formula& operand : formula.operands) {
    if (operand.op == formula.op && logic::is_connective(formula.op)) {
      collect_operands(operand, texts);
    } else {
      texts.push_back(unordered_text(operand));
    }
  }
}

/// Equal for formulas that differ only in the order and bracketing of `&` and `|`.
std::string unordered_text(const logic::Formula& formula) {
  if (formula.operands.empty()) return logic::to_string(formula);
  std::vector<std::string> texts;
  collect_operands(formula, texts);
  if (logic::is_connective(formula.op)) std::sort(texts.begin(), texts.end());
  std::string text = std::to_string(static_cast<int>(formula.op)) + "(";
  for (const std::string& operand : texts) text += operand + ",";
  return text + ")";
}

}  // namespace

std::vector<Draft> list_ties(const std::vector<Hit>& hits, std::size_t most, double gap,
                             const Problem& problem, Evaluator& evaluator, checking::Node roots) {
  std::vector<std::tuple<Sign, int, std::string, const Hit*>> ranked;
  for (const Hit& hit : hits) {
    ranked.emplace_back(-hit.sign, hit.candidate.depth(),
                        logic::to_string(to_formula(hit.candidate, problem.propositions)), &hit);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<Draft> drafts;
  std::set<std::pair<Sign, std::string>> listed;
  std::set<checking::MonitorWords> negations;
  for (std::size_t at = 0; at < ranked.size() && drafts.size() < most; ++at) {
    const Hit& hit = *std::get<const Hit*>(ranked[at]);
    logic::Formula formula = to_formula(hit.candidate, problem.propositions);
    if (!listed.emplace(hit.sign, unordered_text(formula)).second) continue;
    if (most > 1) {
      const checking::Monitor monitor = evaluator.build(hit.candidate, roots);
      if (hit.sign > 0) negations.insert(checking::negated(monitor));
      if (hit.sign < 0 && negations.contains({monitor.words().begin(), monitor.words().end()})) continue;
    }
    drafts.push_back(atom_draft(std::move(formula), hit.sign, hit.split.cut, gap));
  }
  return drafts;
}

}  // namespace probspec::learning
