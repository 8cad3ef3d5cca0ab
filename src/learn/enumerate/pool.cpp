#include "learn/enumerate/pool.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <cassert>

#include "learn/enumerate/arena.hpp"
#include "support/hash.hpp"

namespace probspec::learning {

namespace {

constexpr int kAbsorbed = 0;
constexpr std::uint16_t kDeeperThanAny = 0xffff;

std::uint64_t pair_key(logic::Op op, const Subformula& first, const Subformula& second) {
  return (std::uint64_t{first.rank} << 32 | second.rank) << 1 | (op == logic::Op::conjunction ? 1 : 0);
}

}  // namespace

/// A signature that the pool has met, with the shallowest formula that has it.
struct KnownSignature {
  std::uint64_t hash;
  mutable Signature words;  // Empty if it must be rebuilt from `first`.
  std::uint32_t first;      // The place of the first formula that has it.
  mutable std::uint16_t least_depth;
  mutable std::uint16_t size;  // Of the formula of that depth.
};

struct SoughtSignature {
  std::uint64_t hash;
  Signature words;
  const std::deque<Subformula>& formulas;
  Evaluator& evaluator;
};

struct StoredHash {
  using is_transparent = void;
  std::size_t operator()(const auto& signature) const { return signature.hash; }
};

struct SameSignature {
  using is_transparent = void;
  bool operator()(const KnownSignature& one, const KnownSignature& other) const {
    return one.first == other.first;
  }
  bool operator()(const KnownSignature& known, const SoughtSignature& sought) const {
    return known.hash == sought.hash &&
           std::ranges::equal(sought.words, known.words.empty()
                                                ? sought.evaluator.rebuilt(sought.formulas[known.first])
                                                : known.words);
  }
};

struct Pool::Store {
  Arena signatures;
  Arena probabilities;  // Apart, as a scan reads those of one formula after another, and few signatures.
  absl::flat_hash_set<KnownSignature, StoredHash, SameSignature> known;
  /// By pair_key(): the size of a smaller formula that equals `a & b` or `a | b`; kAbsorbed if that is `a`,
  /// or a constant.
  absl::flat_hash_map<std::uint64_t, int> shorter;
};

/// The candidates of one piece that no formula of earlier rounds equals.
struct alignas(64) Pool::Fresh {
  struct Item {
    Candidate candidate;
    int depth;
    std::uint64_t hash;
    std::size_t words;
  };
  std::vector<Item> items;
  OwnedSignature words;
  std::vector<std::pair<std::uint64_t, int>> shorter;  // As in Store.
};

Pool::Pool(Evaluation& evaluation, Scope scope, bool keeps_constants, bool joins_own)
    : evaluation_(evaluation),
      scope_(scope),
      keeps_constants_(keeps_constants),
      joins_own_(joins_own),
      store_(std::make_unique<Store>()) {}

Pool::~Pool() = default;

// Threads build signatures against a table that stands still; then one thread keeps the new ones, in order.
// So the pool does not depend on the number of threads.
void Pool::add_level(const Batches& candidates, Keeps keeps) {
  constexpr std::uint64_t kWordsOfPiece = 1 << 14;
  constexpr std::uint64_t kLongestPiece = 128;
  support::Job& job = evaluation_.job;
  const std::uint64_t fitting = kWordsOfPiece / evaluation_.engine->traits.signature_words;
  const Pieces pieces(candidates, Pieces::Order::by_right, 1,
                      std::clamp<std::uint64_t>(fitting, 1, kLongestPiece));
  std::vector<Fresh> round(std::size_t{16} * job.threads());
  job.expect(size_of(candidates));
  levels_.emplace_back();
  assert(!(keeps_constants_ && joins_own_));
  for (std::size_t first = 0; first < pieces.count(); first += round.size()) {
    const std::size_t count = std::min(round.size(), pieces.count() - first);
    job.for_each(count, [&](std::size_t at, unsigned worker) {
      if (at == 0 && job.threads() > 1) store_->signatures.prepare_next();
      round[at].items.clear();
      round[at].words.clear();
      round[at].shorter.clear();
      job.advance(pieces.for_each(first + at, [&](const Candidate& candidate) {
        if ((!screen_ || screen_(candidate, worker)) && !is_known_duplicate(candidate, round[at]))
          sift(candidate, *evaluation_.evaluators[worker], round[at]);
      }));
    });
    for (std::size_t at = 0; at < count; ++at) keep(round[at], keeps);
  }
}

std::unique_ptr<Pool> Pool::screened_level(const Batches& candidates, Screen screen) const {
  auto level = std::make_unique<Pool>(evaluation_, scope_, keeps_constants_, false);
  level->smaller_ = this;
  level->screen_ = std::move(screen);
  level->add_level(candidates, {.probabilities = scope_ == Scope::initial, .signatures = true});
  return level;
}

// Only `&` and `|` of this pool's own formulas are remembered, and only while larger ones may be built from
// them.
void Pool::note_shorter(const Candidate& candidate, int size, Fresh& fresh) const {
  if (joins_own_ && smaller_ == nullptr && logic::is_connective(candidate.op))
    fresh.shorter.emplace_back(pair_key(candidate.op, *candidate.left, *candidate.right), size);
}

// Much of what would be built turns out to equal a smaller formula, and some of that shows beforehand. For
// `&`:
// - `a & (b & c)` shrinks if `a & b` does.
// - `a & (b | c)` is `(a & b) | (a & c)`. It is `a` if `a & b` is, and `a & c` if `a & b` is false; and it is
//   at most the size of `x | (a & c)` if `a & b` is x, which is smaller if x is smaller than b.
// A formula that stands for another is never deeper, so the smaller one is within the bounds too.
bool Pool::is_known_duplicate(const Candidate& candidate, Fresh& fresh) const {
  const Pool& whole = smaller_ == nullptr ? *this : *smaller_;
  if (!whole.joins_own_ || !logic::is_connective(candidate.op) || !logic::is_connective(candidate.right->op))
    return false;
  for (const Subformula* part : {candidate.right->left, candidate.right->right}) {
    const auto found = whole.store_->shorter.find(pair_key(candidate.op, *candidate.left, *part));
    if (found == whole.store_->shorter.end() ||
        (candidate.right->op != candidate.op && found->second >= part->size))
      continue;
    note_shorter(candidate, levels() - 1, fresh);
    return true;
  }
  return false;
}

void Pool::sift(const Candidate& candidate, Evaluator& evaluator, Fresh& fresh) const {
  const Signature words = evaluator.build(candidate, scope_);
  if (!keeps_constants_ && evaluation_.engine->is_constant(words, scope_))
    return note_shorter(candidate, kAbsorbed, fresh);
  const std::uint64_t hash =
      support::hash_words({reinterpret_cast<const std::uint32_t*>(words.data()), words.size()});
  const int depth = scope_ == Scope::everywhere ? candidate.depth() : 0;
  for (const Pool* pool = this; pool != nullptr; pool = pool->smaller_) {
    const auto found = pool->store_->known.find(SoughtSignature{hash, words, pool->formulas_, evaluator});
    if (found == pool->store_->known.end() || found->least_depth > depth) continue;
    const bool is_absorbed = !found->words.empty() && found->words.data() == candidate.left->signature.data();
    if (found->size < levels()) note_shorter(candidate, is_absorbed ? kAbsorbed : found->size, fresh);
    return;
  }
  fresh.items.push_back({candidate, depth, hash, words.size()});
  evaluation_.job.grow(fresh.words, words.size());
  fresh.words.insert(fresh.words.end(), words.begin(), words.end());
}

void Pool::keep(const Fresh& fresh, Keeps keeps) {
  auto& table = store_->known;
  evaluation_.job.poll();
  if (table.size() + fresh.items.size() > table.capacity() / 8 * 7)
    evaluation_.job.claim(2 * table.capacity() * sizeof(*table.begin()));
  auto& shorter = store_->shorter;
  if (shorter.size() + fresh.shorter.size() > shorter.capacity() / 8 * 7)
    evaluation_.job.claim(2 * shorter.capacity() * sizeof(*shorter.begin()));
  shorter.insert(fresh.shorter.begin(), fresh.shorter.end());
  const std::int32_t* next = fresh.words.data();
  for (const Fresh::Item& item : fresh.items) {
    const Signature words(std::exchange(next, next + item.words), item.words);
    const SoughtSignature sought{item.hash, words, formulas_, *evaluation_.evaluators.front()};
    const auto known = table.lazy_emplace(sought, [&](const auto& make) {
      make(KnownSignature{item.hash, {}, static_cast<std::uint32_t>(formulas_.size()), kDeeperThanAny, 0});
    });
    if (known->least_depth <= item.depth) continue;
    known->least_depth = static_cast<std::uint16_t>(item.depth);
    known->size = static_cast<std::uint16_t>(levels());
    if (keeps.signatures && known->words.empty()) {
      auto* copy = store_->signatures.allocate<std::int32_t>(words.size());
      std::ranges::copy(words, copy);
      known->words = {copy, words.size()};
    }

    Subformula& formula = formulas_.emplace_back(subformula_of(item.candidate));
    formula.rank =
        static_cast<std::uint32_t>(formulas_.size() + (smaller_ == nullptr ? 0 : smaller_->kept()));
    formula.signature = known->words;
    formula.scope = scope_;
    formula.size = static_cast<std::uint16_t>(levels() + (smaller_ == nullptr ? 0 : smaller_->levels()));
    formula.probabilities = keeps.probabilities
                                ? store_->probabilities.allocate<std::atomic<double>>(evaluation_.members)
                                : nullptr;
    if (keeps.probabilities)
      std::uninitialized_fill_n(formula.probabilities, evaluation_.members, Subformula::kUnsolved);
    levels_.back().push_back(&formula);
  }
}

std::vector<std::uint32_t> Pool::level_sizes() const {
  std::vector<std::uint32_t> sizes;
  for (const Subformulas& level : levels_) sizes.push_back(static_cast<std::uint32_t>(level.size()));
  return sizes;
}

Subformulas Pool::level(int size, int max_depth) const {
  Subformulas formulas;
  if (size < 1 || size > levels()) return formulas;
  if (max_depth == kAnyDepth) return levels_[size - 1];
  std::ranges::copy_if(levels_[size - 1], std::back_inserter(formulas),
                       [&](const Subformula* formula) { return formula->depth <= max_depth; });
  return formulas;
}

}  // namespace probspec::learning
