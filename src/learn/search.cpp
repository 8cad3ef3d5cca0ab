#include "learn/search.hpp"

#include <fmt/core.h>

#include <limits>

#include "learn/closest.hpp"
#include "learn/combiner.hpp"
#include "learn/cover.hpp"
#include "learn/sketch.hpp"
#include "learn/ties.hpp"
#include "learn/verify.hpp"

namespace probspec::learning {

namespace {

constexpr std::size_t kMostTies = 20;
constexpr double kForEver = std::numeric_limits<double>::infinity();
// After a stop: the time to confirm what was found, and the part of it for the closest atom's next size.
constexpr double kGraceSeconds = 0.25;
constexpr double kGraceForClosest = 0.05;

/// All that rests on one reduction of the sample.
struct Engine {
  Engine(const Problem& problem, Sample sample, support::Job& job)
      : workshop(std::move(sample), job),
        enumerator(problem.sketch ? sketch_enumerator(problem, workshop)
                                  : open_enumerator(problem, workshop)),
        scan(workshop, alternating_order(workshop.sample), Rules::of(problem.options)),
        cover(problem, workshop) {}

  SizeStats totals() const {
    SizeStats sum{.kept = enumerator->terms()};
    for (const Evaluator& evaluator : workshop.evaluators) {
      sum.monitors += evaluator.monitors;
      sum.solves += evaluator.solves;
    }
    return sum;
  }

  Workshop workshop;
  std::unique_ptr<Enumerator> enumerator;
  Scan scan;
  Cover cover;
};

class Search {
 public:
  Search(const Problem& problem, Result& result, support::Job& job)
      : problem_(problem),
        options_(problem.options),
        result_(result),
        job_(job),
        max_size_(options_.max_size),
        bar_{options_.max_errors, Rules::of(options_).gap},
        closest_(problem) {}

  void run() {
    result_.stopped = support::until_stopped([&] { search(); });
    if (result_.stopped) {
      job_.grant_grace(kGraceSeconds);
      support::until_stopped([&] { salvage(); });
    }
    if (!result_.answers.empty()) result_.closest = result_.near_miss = std::nullopt;
  }

 private:
  void search() {
    go_up_by_size();
    if (is_hopeless()) result_.searched_size = options_.max_size;
    if (result_.answers.empty() && drafts_.empty()) update_closest(kForEver);
    engine_.reset();  // Verification can use the memory.
    publish();
    if (result_.answers.empty()) closest_.publish(result_, job_);
  }

  void go_up_by_size() {
    Reducer reducer(problem_, job_);
    start_engine(reducer, 0);
    std::uint64_t candidates = 0;
    for (int size = 1; size <= max_size_; ++size) {
      if (is_hopeless() && (size > Closest::kLargestSize || closest_.is_final(engine_->workshop.sample)))
        break;
      if (reducer.cut_further(candidates)) start_engine(reducer, size - 1);
      candidates += search_size(size);
      if (options_.frontier) publish();
      if (!result_.answers.empty() || !drafts_.empty()) continue;
      // The closest atom is kept up while that is a small part of the time, so that a stop finds it ready.
      update_closest(is_hopeless() ? kForEver : (job_.seconds() - began_) / 10);
      if (size > Closest::kLargestSize) closest_.publish(result_, job_);
    }
  }

  /// No size can have an answer, since chains of opposite classes are equal.
  bool is_hopeless() const {
    return result_.equal_pairs.size() > static_cast<std::size_t>(options_.max_errors);
  }

  void start_engine(const Reducer& reducer, int sizes_done) {
    engine_.reset();
    auto engine = std::make_unique<Engine>(problem_, reducer.sample(), job_);
    for (int size = 1; size <= sizes_done; ++size) {
      engine->enumerator->grow(size);
      if (options_.combine == Combine::cover) engine->cover.add(engine->enumerator->atoms(size), size);
    }
    engine_ = std::move(engine);
    const Sample& sample = engine_->workshop.sample;
    result_.equal_pairs = sample.equal_pairs;
    result_.stats.reduced_states = sample.states;
    result_.stats.distinct_chains = sample.size();
    result_.stats.shape_nodes = sample.shape.nodes();
    if (is_hopeless()) {
      const auto [positive, negative] = sample.equal_pairs.front();
      job_.warn(
          fmt::format("{} and {} are in opposite classes, but no formula within the bounds tells them apart",
                      result_.chains[positive].name(), result_.chains[negative].name()));
    }
  }

  /// Returns the number of candidates.
  std::uint64_t search_size(int size) {
    const double began = job_.seconds();
    const SizeStats before = engine_->totals();
    job_.begin_phase("searching", 0, size);
    Enumerator& enumerator = *engine_->enumerator;
    enumerator.grow(size);
    Batches batches = enumerator.candidates(size, Batch::Pairs::arranged);
    const std::uint64_t candidates = size_of(batches);
    if (enumerator.stores(size)) batches = {{logic::Op::label, enumerator.atoms(size)}};
    if (!is_hopeless()) {
      const std::optional<Score> atom = search_atoms(size, batches);
      if (!problem_.sketch) search_combinations(size, atom);
      if (options_.frontier && atom) bar_ = atom->widened(kTolerance);
    }
    result_.searched_size = size;
    const SizeStats after = engine_->totals();
    result_.stats.sizes.push_back({size, candidates, after.monitors - before.monitors,
                                   after.kept - before.kept, after.solves - before.solves,
                                   job_.seconds() - began});
    return candidates;
  }

  std::optional<Score> search_atoms(int size, const Batches& batches) {
    job_.expect(size_of(batches));
    scanning_ = true;
    engine_->scan.run(batches, bar_, true);
    scanning_ = false;
    const std::vector<Hit> hits = engine_->scan.best();
    if (hits.empty()) return std::nullopt;
    Score best = hits.front().split.score;
    for (const Hit& hit : hits) best.margin = std::max(best.margin, hit.split.score.margin);
    take(hits, 1);
    if (options_.frontier) return best;
    max_size_ = size;
    // Ties include duplicates of each other, and other arrangements, which the first pass left out.
    const Score tie = best.widened(-kTolerance);
    engine_->scan.run(engine_->enumerator->candidates(size, Batch::Pairs::unordered),
                      tie.beats(bar_) ? tie : bar_);
    if (const std::vector<Hit> ties = engine_->scan.best(); !ties.empty()) take(ties, kMostTies);
    return best;
  }

  void take(const std::vector<Hit>& hits, std::size_t most) {
    Workshop& workshop = engine_->workshop;
    drafts_ = list_ties(hits, most, Rules::of(options_).gap, problem_, workshop.evaluators.front(),
                        workshop.sample.shape.roots);
  }

  void search_combinations(int size, const std::optional<Score>& atom) {
    if (options_.combine == Combine::cover && !atom) {
      engine_->cover.add(engine_->enumerator->atoms(size), size);
      if (std::optional<Draft> draft = engine_->cover.combine(max_size_)) {
        max_size_ = size_of(draft->specification) - 1;
        drafts_ = {*std::move(draft)};
      }
    }
    if (options_.combine != Combine::exact) return;
    // The frontier lists single atoms; a smaller combination only means that the first of them is not least.
    if (options_.frontier && (atom || !result_.answers.empty() || smaller_combination_)) return;
    Combiner combiner(problem_, engine_->workshop, *engine_->enumerator, engine_->scan.order());
    combiner.search(size, atom ? atom->errors - 1 : options_.max_errors, [&](Draft draft) {
      if (options_.frontier) {
        smaller_combination_ = true;
        job_.warn(fmt::format(
            "a combination of atoms of size {} is an answer; --frontier lists single atoms only", size));
        return;
      }
      drafts_ = {std::move(draft)};
      max_size_ = size;
    });
  }

  void publish(bool complete = true) {
    if (drafts_.empty()) return;
    const bool by_cover = options_.combine == Combine::cover;
    const bool needs_delta = !by_cover || drafts_.front().specification.is_atom();
    const bool minimal = complete && !by_cover && result_.answers.empty() && !smaller_combination_;
    for (Answer& answer :
         verify(drafts_, needs_delta ? options_.delta : 0, options_.max_errors, problem_, job_)) {
      if (!needs_delta && answer.margin <= Rules::of(options_).gap) {
        job_.warn(fmt::format("the combination's margin, {:.4g}, is not above delta, {}", answer.margin,
                              options_.delta));
      }
      answer.minimal = minimal;
      result_.answers.push_back(std::move(answer));
    }
    drafts_.clear();
  }

  void update_closest(double seconds) {
    closest_.catch_up(result_.searched_size, seconds, engine_->workshop, *engine_->enumerator);
  }

  void salvage() {
    if (scanning_) {
      if (const std::vector<Hit> hits = engine_->scan.best(); !hits.empty()) take(hits, 1);
    }
    if (drafts_.size() > 1) drafts_.resize(1);
    publish(false);
    if (!result_.answers.empty()) return;
    if (engine_) update_closest(kGraceForClosest);
    closest_.publish(result_, job_);
  }

  const Problem& problem_;
  const LearnOptions& options_;
  Result& result_;
  support::Job& job_;
  double began_ = job_.seconds();
  int max_size_;  // Falls once an answer is in hand.
  Score bar_;     // What a single atom must beat.
  bool scanning_ = false;
  bool smaller_combination_ = false;
  std::vector<Draft> drafts_;  // The best so far, not yet verified.
  Closest closest_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace

void run(const Problem& problem, Result& result, support::Job& job) {
  Search(problem, result, job).run();
}

}  // namespace probspec::learning
