#include "learn/searches/size_loop.hpp"

namespace probspec::learning {

SizeLoop::SizeLoop(const Problem& problem, support::Job& job)
    : problem_(problem),
      job_(job),
      reducer_(problem, problem.labelled, job),
      dealer_(problem.options.executor ? std::make_unique<ShareDealer>(problem, reducer_) : nullptr),
      context_(std::make_unique<SearchContext>(problem, reducer_.sample(), job)) {
  use(Rules::of(problem.options));
}

void SizeLoop::use(const Rules& rules) {
  separator_ =
      std::make_unique<Separator>(*context_, Classes(context_->member_of, problem_.given_dealing()), rules);
  separator_->shows_progress = true;
  separator_->dealer = dealer_.get();
}

void SizeLoop::settle() {
  is_settled_ = true;
  separator_->dealer = nullptr;
  dealer_.reset();
}

void SizeLoop::renew_context() {
  const Rules rules = separator_->rules;
  separator_.reset();
  context_.reset();  // First, so that the two are never in memory together.
  context_ = std::make_unique<SearchContext>(problem_, reducer_.sample(), job_);
  if (dealer_) dealer_->forget_sample();
  use(rules);
}

void SizeLoop::reduce_now() {
  if (reducer_.reduce_now()) renew_context();
}

void SizeLoop::run(SizeSearch& search, int first, const std::function<bool(const SizeStats&)>& after) {
  for (int size = first; size <= search.last_size; ++size) {
    if (!is_settled_ && reducer_.reduce_further(candidates_)) {
      search.forget_separator();
      renew_context();
    }
    if (separator_->is_hopeless()) return;
    const double began = job_.seconds();
    const SizeStats before = context_->totals();
    job_.begin_phase("searching", 0, size);
    search.search(*separator_, size);
    const std::uint64_t candidates = separator_->candidates(size);
    candidates_ += candidates;
    const SizeStats now = context_->totals();
    if (!after({size, candidates, now.monitors - before.monitors, now.kept - before.kept,
                now.solves - before.solves, job_.seconds() - began}))
      return;
  }
}

}  // namespace probspec::learning
