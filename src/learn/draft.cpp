#include "learn/draft.hpp"

#include <algorithm>

namespace probspec::learning {

using logic::Op;
using logic::Specification;

namespace {

// The probabilities may come from the unreduced chains, and so differ from the search's in their last places.
constexpr double kSlack = kTolerance / 4;
constexpr int kRounds = 4;

/// How far a chain is from being misjudged by a part of the specification, and the atoms that this rests on.
struct Reliance {
  double room;
  std::vector<std::size_t> atoms;
};

template <class RoomOfAtom>
Reliance reliance(const Specification& part, bool positive, std::size_t& next_atom,
                  const RoomOfAtom& room_of) {
  if (part.is_atom()) {
    const std::size_t atom = next_atom++;
    return {room_of(atom), {atom}};
  }
  const bool needs_all = (part.op == Op::conjunction) == positive;
  Reliance result = reliance(part.operands.front(), positive, next_atom, room_of);
  for (std::size_t at = 1; at < part.operands.size(); ++at) {
    Reliance other = reliance(part.operands[at], positive, next_atom, room_of);
    if (needs_all) {
      result.room = std::min(result.room, other.room);
      result.atoms.insert(result.atoms.end(), other.atoms.begin(), other.atoms.end());
    } else if (other.room > result.room + kNoise) {
      result = std::move(other);
    }
  }
  return result;
}

}  // namespace

Draft atom_draft(logic::Formula formula, Sign sign, double cut, double gap) {
  return {{Op::label, {std::move(formula), sign > 0 ? Relation::greater : Relation::less}}, {cut}, gap};
}

Draft joined(Op op, Draft left, Draft right) {
  Draft result{{op}, std::move(left.cuts), left.gap};
  result.cuts.insert(result.cuts.end(), right.cuts.begin(), right.cuts.end());
  std::vector<Specification>& operands = result.specification.operands;
  for (const Specification& part : {left.specification, right.specification}) {
    if (part.op == op) {
      operands.insert(operands.end(), part.operands.begin(), part.operands.end());
    } else {
      operands.push_back(part);
    }
  }
  return result;
}

int size_of(const Specification& part) {
  int size =
      part.is_atom() ? logic::size(part.comparison.formula) : static_cast<int>(part.operands.size()) - 1;
  for (const Specification& operand : part.operands) size += size_of(operand);
  return size;
}

// Choosing by room, and then centring each threshold in its gap, can only widen the least room; a few rounds
// settle it.
Placement place(const Draft& draft, const std::vector<std::vector<double>>& probabilities,
                const std::vector<std::uint8_t>& positive, double min_prob) {
  const std::vector<const logic::Comparison*> atoms = logic::atoms(draft.specification);
  const Rules rules{draft.gap, min_prob - kSlack};
  Placement placement;
  std::vector<double> thresholds;
  for (const double cut : draft.cuts) thresholds.push_back(cut - draft.gap / 2);
  for (int round = 0; round < (atoms.size() == 1 ? 1 : kRounds); ++round) {
    placement.gaps.clear();
    for (const logic::Comparison* atom : atoms)
      placement.gaps.push_back({lowest(sign_of(*atom)), highest(sign_of(*atom))});
    for (std::size_t chain = 0; chain < positive.size(); ++chain) {
      if (std::binary_search(placement.misjudged.begin(), placement.misjudged.end(), chain)) continue;
      const auto value = [&](std::size_t atom) { return sign_of(*atoms[atom]) * probabilities[atom][chain]; };
      const auto room_of = [&](std::size_t atom) {
        if (positive[chain] == 0) return thresholds[atom] - value(atom);
        return rules.is_likely(sign_of(*atoms[atom]), value(atom)) ? value(atom) - thresholds[atom] : -1;
      };
      std::size_t first_atom = 0;
      const Reliance relied = reliance(draft.specification, positive[chain] != 0, first_atom, room_of);
      if (round == 0 && relied.room < draft.gap / 2 - kSlack) {
        placement.misjudged.push_back(chain);
        continue;
      }
      for (const std::size_t atom : relied.atoms) {
        Placement::Gap& gap = placement.gaps[atom];
        if (positive[chain] != 0) {
          gap.high = std::min(gap.high, value(atom));
        } else {
          gap.low = std::max(gap.low, value(atom));
        }
      }
    }
    placement.margin = 1;
    for (std::size_t atom = 0; atom < atoms.size(); ++atom) {
      thresholds[atom] = placement.gaps[atom].middle();
      placement.margin = std::min(placement.margin, placement.gaps[atom].high - placement.gaps[atom].low);
    }
  }
  return placement;
}

}  // namespace probspec::learning
