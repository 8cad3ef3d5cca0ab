// If the classes have nothing to do with the chains, the given dealing is like any other, so the share of the
// dealings with an answer as good is a p-value. Pools and probabilities do not depend on the classes, and all
// dealings share them.
//
// Where there are too many dealings, random ones are drawn until 20 were as good or the effort is spent. Both
// ways to end give a valid p-value (Besag and Clifford, "Sequential Monte Carlo p-values", 1991).
#include "learn/beyond/chance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>

#include "learn/searches/size_search.hpp"

namespace probspec::learning {

namespace {

constexpr double kSmallChance = 0.01;
constexpr std::uint64_t kEnoughAsGood = 20;
/// Fewer random dealings could not show a chance of 0.05, and more than the most would tell little more.
constexpr double kFewestDrawn = 20;
constexpr double kMostDrawn = 2000;
constexpr double kFewDealings = 100;
constexpr double kLeastBudget = 0.05;

long double ways_to_choose(std::size_t from, std::size_t chosen) {
  long double ways = 1;
  for (std::size_t at = 1; at <= std::min(chosen, from - chosen); ++at)
    ways = ways * static_cast<long double>(from + 1 - at) / static_cast<long double>(at);
  return std::round(ways);
}

class ChanceTest {
 public:
  ChanceTest(Separator& given, Score score, const Result& result)
      : context_(given.context),
        problem_(context_.problem),
        options_(problem_.options),
        score_(score),
        size_(result.answers.front().size),
        joins_(options_.combine != Combine::none && !options_.frontier && !problem_.sketch),
        dealings_(ways_to_choose(problem_.labelled, problem_.positives)),
        sizes_(size_ + 1) {
    for (int size = 1; size <= size_; ++size) {
      SizeCounts& counts = sizes_[size];
      counts.is_stored = context_.enumerator->has_atoms(size);
      counts.candidates = static_cast<double>(given.candidates(size));
      counts.atoms =
          counts.is_stored ? static_cast<double>(context_.enumerator->atoms(size).size()) : counts.candidates;
      if (context_.deadlines)
        counts.atoms += options_.deadlines * static_cast<double>(size_of(context_.deadlines->families(size)));
    }
  }

  // Sorted by one formula's probability, the chains have one split into classes of the given sizes. Each
  // further atom brings a threshold that can take one of n + 1 places. With e errors, the accepted set can
  // have 2e + 1 sizes, and is within e changes of the dealing.
  Chance bound() const {
    const auto chains = static_cast<long double>(problem_.labelled);
    std::vector<long double> separated(sizes_.size());
    for (int size = 1; size <= size_; ++size) {
      separated[size] = (options_.greater_only ? 1 : 2) * sizes_[size].atoms;
      for (int smaller = 1; joins_ && 2 * smaller < size; ++smaller)
        separated[size] += 2 * (chains + 1) * separated[smaller] * separated[size - 1 - smaller];
    }
    long double nearby = 0;
    for (int errors = 0; errors <= options_.max_errors; ++errors)
      nearby += ways_to_choose(problem_.labelled, errors);
    const long double ways =
        std::accumulate(separated.begin(), separated.end(), 0.0L) * (2 * options_.max_errors + 1) * nearby;
    const long double share = ways < dealings_ ? ways / dealings_ : 1;
    return {std::max(static_cast<double>(share), std::numeric_limits<double>::min()), Chance::Method::bound};
  }

  /// Null if the bound is the best that is wanted or affordable.
  std::optional<Chance> by_searching(double bound) {
    const double affordable =
        options_.shuffles ? *options_.shuffles : (budget() - preparation()) / seconds_of_dealing();
    const bool tries_all = dealings_ <= affordable;
    if (bound <= kSmallChance && !(options_.shuffles && tries_all)) return std::nullopt;
    if (!options_.shuffles && !tries_all && affordable < kFewestDrawn) return std::nullopt;
    context_.job.begin_phase("shuffling");
    constexpr double kMostStored = 1e6;
    // On large chains, rough bounds serve a few dealings for less than solving every atom.
    const bool solves_all = context_.evaluator().rounds() == 0 || dealings_ > kFewDealings;
    for (int size = 1; size <= size_ && (sizes_[size].is_stored || sizes_[size].atoms <= kMostStored); ++size)
      solves_all ? context_.solved_atoms(size) : context_.atoms(size);
    if (tries_all) return from_all();
    return from_sample(
        static_cast<std::uint64_t>(options_.shuffles ? affordable : std::min(affordable, kMostDrawn)));
  }

 private:
  struct SizeCounts {
    bool is_stored = false;
    double candidates = 0;
    double atoms = 0;  // At least as many as are distinct.
  };

  // The next three are rough times from counts, so that the effort is the same on every run and every
  // machine.
  double budget() const {
    constexpr double kSecondsToRead = 100e-9;
    constexpr double kSecondsToRefute = 30e-9;
    const Engine::Traits& traits = context_.evaluation.engine->traits;
    double seconds = 0;
    for (const Chain& chain : problem_.chains)
      seconds += kSecondsToRead *
                 static_cast<double>(chain.is_log() ? chain.log_data().steps() : chain.transitions());
    for (const SizeCounts& counts : sizes_) {
      seconds += counts.candidates * (counts.is_stored ? traits.seconds_to_build : kSecondsToRefute);
      if (counts.is_stored)
        seconds += 2 * counts.atoms * traits.seconds_to_solve / context_.evaluation.members;
    }
    return std::max(seconds, kLeastBudget);
  }

  double preparation() const {
    const Engine::Traits& traits = context_.evaluation.engine->traits;
    double seconds = 0;
    for (const SizeCounts& counts : sizes_)
      seconds += counts.atoms * traits.seconds_to_solve +
                 (counts.is_stored ? 0 : counts.candidates * traits.seconds_to_build);
    return seconds;
  }

  double seconds_of_dealing() const {
    constexpr double kSecondsToBegin = 1e-6;
    constexpr double kSecondsToScan = 15e-9;
    constexpr double kSecondsToPlace = 70e-9;
    const auto chains = static_cast<double>(problem_.labelled);
    std::vector<double> joining(sizes_.size());  // By size: one search for a combination.
    double seconds = 0;
    for (int size = 1; size <= size_; ++size) {
      for (int smaller = 1; joins_ && 2 * smaller < size; ++smaller) {
        const double operands = 4 * sizes_[smaller].atoms * (options_.max_errors + 1);
        const int other = size - 1 - smaller;
        joining[size] += operands * kSecondsToPlace * (1 + chains / 16) +
                         std::min(operands, chains) *
                             (kSecondsToBegin + sizes_[other].atoms * kSecondsToScan + joining[other]);
      }
      seconds += kSecondsToBegin + sizes_[size].atoms * kSecondsToScan * (1 + 10 * options_.max_errors) +
                 joining[size];
    }
    return seconds;
  }

  bool is_as_good(const std::vector<bool>& positive) {
    context_.job.poll();
    context_.job.advance();
    Separator separator(context_, {context_.member_of, positive}, Rules::of(options_));
    if (separator.is_hopeless()) return false;
    const std::unique_ptr<SizeSearch> search =
        options_.combine == Combine::cover ? cover_search(size_, 1) : least_search(size_, joins_, 1);
    for (int size = 1; size <= search->last_size; ++size) search->search(separator, size);
    if (search->settled.empty()) return false;
    const UnverifiedAnswer& answer = search->settled.front();
    return size_of(answer.specification) < size_ || answer.score.beats(score_.widened(-kTolerance));
  }

  Chance from_all() {
    context_.job.expect(static_cast<std::uint64_t>(dealings_));
    Chance chance{.method = Chance::Method::all, .tried = 1, .as_good = 1};
    for (std::vector<bool> positive = problem_.given_dealing();
         std::prev_permutation(positive.begin(), positive.end()); ++chance.tried)
      chance.as_good += is_as_good(positive) ? 1 : 0;
    chance.value = static_cast<double>(chance.as_good) / static_cast<double>(chance.tried);
    return chance;
  }

  Chance from_sample(std::uint64_t most) {
    context_.job.expect(most);
    std::mt19937_64 random;
    std::vector<bool> positive = problem_.given_dealing();
    Chance chance{.method = Chance::Method::sampled};
    while (chance.tried + 1 < most && chance.as_good < kEnoughAsGood) {
      // By hand, since std::shuffle differs from library to library.
      for (std::size_t at = positive.size(); at > 1; --at)
        std::vector<bool>::swap(positive[at - 1], positive[random() % at]);
      chance.as_good += is_as_good(positive) ? 1 : 0;
      ++chance.tried;
    }
    if (chance.as_good < kEnoughAsGood) ++chance.as_good, ++chance.tried;  // The given dealing.
    chance.value = static_cast<double>(chance.as_good) / static_cast<double>(chance.tried);
    return chance;
  }

  SearchContext& context_;
  const Problem& problem_;
  const LearnOptions& options_;
  Score score_;
  int size_;
  bool joins_;
  long double dealings_;
  std::vector<SizeCounts> sizes_;
};

}  // namespace

void find_chance(Separator& given, Score score, Result& result) {
  const Problem& problem = given.context.problem;
  if (problem.labelled == 2 || problem.options.shuffles == 0) return;
  ChanceTest test(given, score, result);
  result.chance = test.bound();
  if (const std::optional<Chance> better = test.by_searching(result.chance->value)) result.chance = better;
}

}  // namespace probspec::learning
