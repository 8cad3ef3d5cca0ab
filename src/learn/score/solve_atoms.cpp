#include "learn/score/solve_atoms.hpp"

#include <absl/container/flat_hash_map.h>

#include <numeric>

#include "support/hash.hpp"

namespace probspec::learning {

namespace {

// Finding the equal atoms costs as much as solving each on a few members.
constexpr std::size_t kFewestToShare = 16;
// The work goes in tiles, so that a few members and a few atoms stay in the cache.
constexpr std::size_t kTileSide = 16;

/// Where an atom takes its probability from.
struct Source {
  const Subformula* atom;
  bool is_opposite = false;
};

/// An atom as one member sees it, or its negation, whichever comes first in a fixed order.
struct View {
  OwnedSignature words;
  bool is_negated;

  View(const Subformula& atom, Member member, const Engine& engine)
      : words(engine.seen_from(member, atom.signature)) {
    OwnedSignature opposite = engine.negation(words);
    is_negated = opposite < words;
    if (is_negated) words = std::move(opposite);
  }

  std::uint64_t hash() const {
    return support::hash_words({reinterpret_cast<const std::uint32_t*>(words.data()), words.size()});
  }
};

// Only hashes are kept, so that the views never take as much memory as the pool.
std::vector<Source> sources_of(const Subformulas& atoms, const Subformulas& smaller, Member member,
                               const Evaluation& evaluation) {
  const Engine& engine = *evaluation.engine;
  absl::flat_hash_map<std::uint64_t, const Subformula*> first_with;
  for (const Subformula* atom : smaller) {
    evaluation.job.poll();
    first_with.try_emplace(View(*atom, member, engine).hash(), atom);
  }
  std::vector<Source> sources;
  for (const Subformula* atom : atoms) {
    evaluation.job.poll();
    const View own(*atom, member, engine);
    const Subformula* first = first_with.try_emplace(own.hash(), atom).first->second;
    sources.push_back({atom});
    if (first == atom) continue;
    if (const View other(*first, member, engine); other.words == own.words)
      sources.back() = {first, other.is_negated != own.is_negated};
  }
  return sources;
}

// The search compares differences of probabilities, so 1 - p is accurate enough.
void solve_on(const std::vector<Member>& members, const Subformulas& atoms,
              const std::vector<Source>& sources, Evaluation& evaluation) {
  const auto tiles = [](std::size_t count) { return (count + kTileSide - 1) / kTileSide; };
  const std::size_t across = tiles(atoms.size());
  evaluation.job.for_each(across * tiles(members.size()), [&](std::size_t tile, unsigned worker) {
    const std::size_t first_atom = tile % across * kTileSide;
    const std::span<const Member> rest = std::span(members).subspan(tile / across * kTileSide);
    for (const Member member : rest.first(std::min(kTileSide, rest.size()))) {
      for (std::size_t at = first_atom; at < std::min(first_atom + kTileSide, atoms.size()); ++at) {
        const double value = evaluation.evaluators[worker]->probability(*sources[at].atom, member);
        atoms[at]->probabilities[member].store(sources[at].is_opposite ? 1 - value : value,
                                               std::memory_order_relaxed);
      }
    }
  });
}

}  // namespace

void solve_atoms(const Subformulas& atoms, const Subformulas& smaller, Evaluation& evaluation) {
  std::vector<Member> unshared(evaluation.members);
  std::iota(unshared.begin(), unshared.end(), 0);
  for (const std::vector<Member>& group : evaluation.engine->starting_alike()) {
    if (group.size() < kFewestToShare) continue;
    solve_on(group, atoms, sources_of(atoms, smaller, group.front(), evaluation), evaluation);
    std::erase_if(unshared, [&](Member member) { return std::ranges::binary_search(group, member); });
  }
  std::vector<Source> themselves;
  for (const Subformula* atom : atoms) themselves.push_back({atom});
  solve_on(unshared, atoms, themselves, evaluation);
}

}  // namespace probspec::learning
