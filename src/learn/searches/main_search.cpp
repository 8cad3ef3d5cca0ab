// "Least" and "none" are claims about everything that was rejected, and rejections rest on probabilities with
// error bounds. A comparison involves two members and, for bounds from the operands, two formulas on each, so
// it is off by four error bounds at most. The search therefore asks for a gap that is narrower than delta by
// an allowance of at least that much. If all that it finds is wider than delta after all, every rejection
// stands. If it finds something in between, it starts again with a tighter allowance; and if that still
// happens, the doubt is real, and the result is not called proven.
#include "learn/searches/main_search.hpp"

#include <fmt/core.h>

#include <limits>

#include "learn/answer/verify.hpp"
#include "learn/searches/salvage.hpp"

namespace probspec::learning {

namespace {

constexpr std::size_t kMostTies = 20;
constexpr double kForEver = std::numeric_limits<double>::infinity();
// After a stop: the time to verify what was found, and the part of it for the closest atom's next size.
constexpr double kGraceSeconds = 0.25;
constexpr double kGraceForClosest = 0.05;

/// Wide enough for all but the stiffest chains, and narrow enough that a gap seldom falls within it.
double first_allowance(const Problem& problem) {
  constexpr double kUsual = 1e-7;
  if (problem.logs == problem.labelled || problem.options.combine == Combine::cover) return 0;
  return problem.options.delta > 10 * kUsual ? kUsual : kTolerance / 2;
}

}  // namespace

MainSearch::MainSearch(const Problem& problem, Result& result, support::Job& job, Wanted wanted)
    : problem_(problem),
      result_(result),
      job_(job),
      wanted_(wanted),
      allowance_(first_allowance(problem)),
      closest_(problem) {}

std::unique_ptr<SizeSearch> MainSearch::kind_of_search() const {
  const LearnOptions& options = problem_.options;
  if (options.combine == Combine::cover) return cover_search(options.max_size, kMostTies);
  if (options.frontier)
    return frontier_search(options.max_size, combines_exactly(problem_) && wanted_ == Wanted::everything);
  return least_search(options.max_size, combines_exactly(problem_), kMostTies);
}

void MainSearch::run() {
  loop_.emplace(problem_, job_);
  describe_sample();
  do {
    must_restart_ = false;
    result_.stats.sizes.clear();
    search_ = kind_of_search();
    Rules rules = Rules::of(problem_.options);
    rules.gap -= allowance_;
    loop_->use(rules);
    loop_->run(*search_, 1, [&](const SizeStats& stats) { return after_size(stats); });
  } while (must_restart_);
  search_.reset();
  if (result_.answers.empty() && wanted_ == Wanted::everything)
    loop_->reduce_now();  // It may show equal pairs.
  describe_sample();
  if (loop_->separator().is_hopeless()) result_.searched_size = problem_.options.max_size;
  if (!result_.answers.empty() || wanted_ != Wanted::everything) return;
  closest_.catch_up(result_.searched_size, kForEver, loop_->separator());
  closest_.publish(result_, job_);
}

void MainSearch::describe_sample() {
  const Separator& separator = loop_->separator();
  const Engine::Traits& traits = separator.context.evaluation.engine->traits;
  result_.equal_pairs = separator.classes.equal_pairs;
  result_.stats.reduced_states = traits.states;
  result_.stats.distinct_chains = separator.classes.size();
  result_.stats.shape_nodes = traits.shape_nodes;
  if (!separator.is_hopeless() || wanted_ != Wanted::everything) return;
  const auto [positive, negative] = result_.equal_pairs.front();
  job_.warn(
      fmt::format("{} and {} are in opposite classes, but no formula within the bounds tells them apart",
                  problem_.chains[positive].name(), problem_.chains[negative].name()));
}

bool MainSearch::after_size(const SizeStats& stats) {
  search_error_ = loop_->context().error();
  const bool is_first = result_.answers.empty();
  if (is_first && !rejections_stand()) {
    search_.reset();
    must_restart_ = true;
    return false;
  }
  result_.searched_size = std::max(result_.searched_size, stats.size);
  result_.stats.sizes.push_back(stats);
  publish(search_->settled);
  if (!result_.answers.empty()) {
    if (is_first && problem_.options.frontier) loop_->use(Rules::of(problem_.options));
    return wanted_ == Wanted::everything;
  }
  if (search_->in_hand || wanted_ != Wanted::everything) return true;
  // The closest atom is kept up while that is a small part of the time, so that a stop finds it ready. What
  // would fit easily into the grace after a stop can wait, as an answer may yet make it needless.
  const double spare = (job_.seconds() - began_) / 10;
  if (!problem_.options.executor && spare > kGraceForClosest / 5)
    closest_.catch_up(stats.size, spare, loop_->separator());
  if (stats.size > Closest::kLargestSize) closest_.publish(result_, job_);
  return true;
}

// Returns false, with a new allowance, if the search must start again.
bool MainSearch::rejections_stand() {
  constexpr double kLargestAllowance = 2e-5;  // The bounds in temporal_bounds.cpp cover no more.
  if (!result_.proven || problem_.options.combine == Combine::cover) return true;
  const double needed = 4 * search_error_;
  const auto is_narrow = [&](const UnverifiedAnswer& one) {
    return one.score.margin <= Rules::of(problem_.options).gap;
  };
  const bool in_between = std::erase_if(search_->settled, is_narrow) > 0 && search_->settled.empty();
  if (!in_between && needed <= allowance_) return true;
  if (needed > kLargestAllowance || (in_between && (allowance_is_tight_ || allowance_ <= needed))) {
    result_.proven = false;
    allowance_ = 0;
    if (wanted_ == Wanted::everything) {
      job_.warn(
          fmt::format("a gap lies too close to delta for the error bound of the probabilities, {:.1e}, so it "
                      "is not proven that "
                      "no smaller answer exists; a slightly different --delta settles it",
                      search_error_));
    }
    return false;
  }
  allowance_is_tight_ = allowance_is_tight_ || in_between;
  allowance_ = (allowance_is_tight_ ? 1.5 : 8) * needed;
  return false;
}

void MainSearch::publish(std::vector<UnverifiedAnswer>& found) {
  if (found.empty()) return;
  const LearnOptions& options = problem_.options;
  if (result_.answers.empty()) first_score_ = found.front().score;
  if (wanted_ == Wanted::first_answer) found.resize(1);
  const bool needs_delta = options.combine != Combine::cover || found.front().specification.is_atom();
  const Claim claim{needs_delta ? options.delta : 0, options.max_errors, false, search_error_};
  for (Answer& answer : verify(found, claim, problem_, job_)) {
    if (!needs_delta && answer.margin <= Rules::of(options).gap && wanted_ == Wanted::everything)
      job_.warn(fmt::format("the combination's margin, {:.4g}, is not above delta, {}", answer.margin,
                            options.delta));
    answer.minimal = answer.minimal && result_.proven;
    result_.answers.push_back(std::move(answer));
  }
  result_.closest = result_.near_miss = std::nullopt;
  result_.episodes_needed.reset();
  found.clear();
}

void MainSearch::salvage() {
  const support::Grace grace(job_, kGraceSeconds);
  support::until_stopped([&] {
    const bool is_ready = loop_ && loop_->is_ready();
    if (search_) {
      std::vector<UnverifiedAnswer> found =
          salvaged(*search_, is_ready ? &loop_->separator() : nullptr, result_, problem_.options);
      publish(found);
    }
    if (!result_.answers.empty()) return;
    if (is_ready) closest_.catch_up(result_.searched_size, kGraceForClosest, loop_->separator());
    closest_.publish(result_, job_);
  });
}

}  // namespace probspec::learning
