// The kernels are written once, on the compiler's generic vectors, and flattened into one entry point for
// each instruction set. Vectors are passed by reference, as their calling convention differs from set to set.
#include "check/episodes/bit_kernels.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace probspec::checking {

namespace {

using logic::Op;

/// The products fit into the lower halves of the words, as a log has fewer than 2^32 episodes.
template <class Words>
[[gnu::always_inline]] inline void multiply_halves(Words& counts, const Words& weights) {
  using Halves [[gnu::vector_size(sizeof(Words))]] = std::uint32_t;
  counts = reinterpret_cast<Words>(reinterpret_cast<Halves>(counts) * reinterpret_cast<Halves>(weights));
}

struct PortableSet {
  using Words [[gnu::vector_size(16), gnu::may_alias]] = std::uint64_t;

  /// Counts the bits of each word by sums of ever wider fields.
  static void count_bits(Words& words) {
    words -= words >> 1 & 0x5555555555555555;
    words = (words & 0x3333333333333333) + (words >> 2 & 0x3333333333333333);
    words = (words + (words >> 4)) & 0x0f0f0f0f0f0f0f0f;
    words += words >> 8;
    words += words >> 16;
    words = (words + (words >> 32)) & 0x7f;
  }
  static void multiply(Words& counts, const Words& weights) { multiply_halves(counts, weights); }
  static std::uint64_t extract(std::uint64_t word, std::uint64_t mask) {
    std::uint64_t bits = 0;
    for (int at = 0; mask != 0; mask &= mask - 1) bits |= (word >> std::countr_zero(mask) & 1) << at++;
    return bits;
  }
};

#ifdef __x86_64__
#define PROBSPEC_AVX2 gnu::target("avx2,bmi2")
#define PROBSPEC_AVX512 gnu::target("avx2,bmi2,avx512f,avx512vpopcntdq")

struct Avx2Set {
  using Words [[gnu::vector_size(32), gnu::may_alias]] = std::uint64_t;

  /// Looks up each half of a byte in a table, and adds up the bytes of a word.
  [[PROBSPEC_AVX2]] static void count_bits(Words& words) {
    const __m256i table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i low = _mm256_shuffle_epi8(table, reinterpret_cast<__m256i>(words & 0x0f0f0f0f0f0f0f0f));
    const __m256i high =
        _mm256_shuffle_epi8(table, reinterpret_cast<__m256i>(words >> 4 & 0x0f0f0f0f0f0f0f0f));
    words = reinterpret_cast<Words>(_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256()));
  }
  [[PROBSPEC_AVX2]] static void multiply(Words& counts, const Words& weights) {
    counts = reinterpret_cast<Words>(
        _mm256_mul_epu32(reinterpret_cast<__m256i>(counts), reinterpret_cast<__m256i>(weights)));
  }
  [[PROBSPEC_AVX2]] static std::uint64_t extract(std::uint64_t word, std::uint64_t mask) {
    return _pext_u64(word, mask);
  }
};

struct Avx512Set : Avx2Set {
  using Words [[gnu::vector_size(64), gnu::may_alias]] = std::uint64_t;

  [[PROBSPEC_AVX512]] static void count_bits(Words& words) {
    words = reinterpret_cast<Words>(_mm512_popcnt_epi64(reinterpret_cast<__m512i>(words)));
  }
  [[PROBSPEC_AVX512]] static void multiply(Words& counts, const Words& weights) {
    multiply_halves(counts, weights);
  }
};
#endif

/// One operator on one word of some lanes. `carry` is what the word below has passed up.
template <Op kOp, class Words>
[[gnu::always_inline]] inline void advance_word(Words& value, const Words& right, const Words& last,
                                                Words& carry) {
  if constexpr (kOp == Op::conjunction) {
    value &= right;
  } else if constexpr (kOp == Op::disjunction) {
    value |= right;
  } else if constexpr (kOp == Op::next) {
    const Words later = value << 1 | carry;
    carry = value >> 63;
    value = (value & last) | (later & ~last);
  } else if constexpr (kOp != Op::label) {
    const Words goal = kOp == Op::until ? right : kOp == Op::eventually ? value : ~value;
    const Words passes = kOp == Op::until ? value & ~last : ~last;
    const Words either = passes | goal;
    const Words holds = goal | (passes & ((either + goal + carry) ^ either ^ goal));
    carry = holds >> 63;
    value = kOp == Op::always ? ~holds : holds;
  }
}

/// Goes up the rows of one log, or of all.
template <class Set, Op kOuter, Op kInner>
class RowSweep {
 public:
  [[gnu::always_inline]] RowSweep(const BitExpression& expression, const BitLayout& layout)
      : left_(expression.left), right_(expression.right), masks_(layout.rows.data()) {}

  [[gnu::always_inline]] void store(std::size_t row, BitRow* out) {
#pragma GCC unroll 2
    for (std::size_t part = 0; part < kParts; ++part)
      evaluate(row, part, reinterpret_cast<Words*>(out + row)[part]);
  }

  [[gnu::always_inline]] void count(std::size_t row) {
#pragma GCC unroll 2
    for (std::size_t part = 0; part < kParts; ++part) {
      Words value;
      evaluate(row, part, value);
      value &= words(masks_[row].first)[part];
      Set::count_bits(value);
      Set::multiply(value, words(masks_[row].weight)[part]);
      sum_ += value;
    }
  }

  [[gnu::always_inline]] std::uint64_t counted() const {
    return total(sum_);
  }
  /// This count in the lower half of the result, and the other's in the upper.
  [[gnu::always_inline]] std::uint64_t counted_beside(const RowSweep& other) const {
    return total(sum_ + (other.sum_ << 32));
  }

 private:
  using Words = typename Set::Words;
  static constexpr std::size_t kParts = sizeof(BitRow) / sizeof(Words);

  [[gnu::always_inline]] static const Words* words(const BitRow& row) {
    return reinterpret_cast<const Words*>(&row);
  }

  [[gnu::always_inline]] static std::uint64_t total(const Words& sums) {
    std::uint64_t sum = 0;
    for (std::size_t lane = 0; lane < kLanes / kParts; ++lane) sum += sums[lane];
    return sum;
  }

  [[gnu::always_inline]] void evaluate(std::size_t row, std::size_t part, Words& result) {
    const Words last = words(masks_[row].last)[part];
    const Words right = words(right_[row])[part];
    Words value = words(left_[row])[part];
    advance_word<kInner>(value, right, last, inner_carry_[part]);
    advance_word<kOuter>(value, right, last, outer_carry_[part]);
    result = value;
  }

  const BitRow* left_;
  const BitRow* right_;
  const RowMasks* masks_;
  Words inner_carry_[kParts]{};
  Words outer_carry_[kParts]{};
  Words sum_{};
};

struct ApplyKernel {
  template <class Sweep>
  [[gnu::always_inline]] static void run(Sweep& sweep, const BitLayout& layout, BitRow* out) {
    for (std::size_t row = 0, end = layout.rows.size(); row < end; ++row) sweep.store(row, out);
  }
};

struct CountKernel {
  template <class Sweep>
  [[gnu::always_inline]] static std::uint64_t run(Sweep& sweep, const BitLayout& layout, std::size_t log) {
    for (std::size_t row = layout.logs[log].begin; row < layout.logs[log].end; ++row) sweep.count(row);
    return sweep.counted();
  }
};

struct DuelKernel {
  template <class Sweep>
  [[gnu::always_inline]] static std::array<CountBounds, 2> run(Sweep& sweep, const BitLayout& layout,
                                                               const Duel& duel) {
    Sweep other_sweep = sweep;
    const BitLayout::LogRows& one = layout.logs[duel.log[0]];
    const BitLayout::LogRows& other = layout.logs[duel.log[1]];
    std::uint32_t row = one.begin;
    std::uint32_t other_row = other.begin;
    for (std::array<std::uint32_t, 2> goal = duel.first_rows;;
         goal = {goal[0] + goal[0] / 4 + 1, goal[1] + goal[1] / 4 + 1}) {
      for (; row < std::min(one.begin + goal[0], one.end); ++row) sweep.count(row);
      for (; other_row < std::min(other.begin + goal[1], other.end); ++other_row)
        other_sweep.count(other_row);
      const std::uint64_t both = sweep.counted_beside(other_sweep);
      const std::array<CountBounds, 2> bounds{
          {{both & 0xffffffff, (both & 0xffffffff) + layout.uncounted[row - 1]},
           {both >> 32, (both >> 32) + layout.uncounted[other_row - 1]}}};
      const auto lead = [&](std::size_t side) {
        return static_cast<double>(static_cast<std::int64_t>(bounds[side].high)) * duel.unit[side] -
               static_cast<double>(static_cast<std::int64_t>(bounds[1 - side].low)) * duel.unit[1 - side];
      };
      if (std::max(lead(0), lead(1)) <= duel.margin || (row == one.end && other_row == other.end))
        return bounds;
    }
  }
};

template <class Set, class Kernel, Op kOuter, Op kInner, class Argument>
[[gnu::always_inline]] inline auto run_sweep(const BitExpression& expression, const BitLayout& layout,
                                             const Argument& argument) {
  RowSweep<Set, kOuter, kInner> sweep(expression, layout);
  return Kernel::run(sweep, layout, argument);
}

template <class Set, class Kernel, Op kOuter, class... Arguments>
[[gnu::always_inline]] inline auto choose_inner(const BitExpression& expression,
                                                const Arguments&... arguments) {
  switch (expression.inner) {
    case Op::next: return run_sweep<Set, Kernel, kOuter, Op::next>(expression, arguments...);
    case Op::eventually: return run_sweep<Set, Kernel, kOuter, Op::eventually>(expression, arguments...);
    case Op::always: return run_sweep<Set, Kernel, kOuter, Op::always>(expression, arguments...);
    case Op::until: return run_sweep<Set, Kernel, kOuter, Op::until>(expression, arguments...);
    case Op::conjunction: return run_sweep<Set, Kernel, kOuter, Op::conjunction>(expression, arguments...);
    case Op::disjunction: return run_sweep<Set, Kernel, kOuter, Op::disjunction>(expression, arguments...);
    default: return run_sweep<Set, Kernel, kOuter, Op::label>(expression, arguments...);
  }
}

template <class Set, class Kernel, class... Arguments>
[[gnu::always_inline]] inline auto choose_operators(const BitExpression& expression,
                                                    const Arguments&... arguments) {
  switch (expression.outer) {
    case Op::next: return choose_inner<Set, Kernel, Op::next>(expression, arguments...);
    case Op::eventually: return choose_inner<Set, Kernel, Op::eventually>(expression, arguments...);
    case Op::always: return choose_inner<Set, Kernel, Op::always>(expression, arguments...);
    default: return choose_inner<Set, Kernel, Op::label>(expression, arguments...);
  }
}

template <class Set>
[[gnu::always_inline]] inline void gather_first_steps(const BitRow* steps, const EpisodeLayout& layout,
                                                      BitRow* out) {
  std::uint64_t word = 0;
  std::fill_n(out, layout.rows.size(), BitRow{});
  for (const EpisodeLayout::Gather& gather : layout.gathers) {
    std::uint64_t source = 0;
    std::memcpy(&source, reinterpret_cast<const char*>(steps) + gather.word * sizeof source, sizeof source);
    word = (gather.bit % 64 == 0 ? 0 : word) | Set::extract(source, gather.mask) << gather.bit % 64;
    out[gather.bit / 64 / kLanes].lane[gather.bit / 64 % kLanes] = word;
  }
}

// An attribute cannot depend on a template's argument, so a macro writes the entry points.
#define PROBSPEC_ENTRY_POINTS(Set, ...)                                                                  \
  struct Set##Entries {                                                                                  \
    [[__VA_ARGS__]] static void apply(const BitExpression& what, const BitLayout& layout, BitRow* out) { \
      choose_inner<Set, ApplyKernel, Op::label>(what, layout, out);                                      \
    }                                                                                                    \
    [[__VA_ARGS__]] static std::uint64_t count(const BitExpression& what, const BitLayout& layout,       \
                                               std::size_t log) {                                        \
      return choose_inner<Set, CountKernel, Op::label>(what, layout, log);                               \
    }                                                                                                    \
    [[__VA_ARGS__]] static std::array<CountBounds, 2> duel(const BitExpression& what,                    \
                                                           const BitLayout& layout, const Duel& duel) {  \
      return choose_operators<Set, DuelKernel>(what, layout, duel);                                      \
    }                                                                                                    \
    [[__VA_ARGS__]] static void gather(const BitRow* steps, const EpisodeLayout& layout, BitRow* out) {  \
      gather_first_steps<Set>(steps, layout, out);                                                       \
    }                                                                                                    \
    static constexpr BitKernels kKernels{apply, count, duel, gather};                                    \
  }

PROBSPEC_ENTRY_POINTS(PortableSet, gnu::flatten);
#ifdef __x86_64__
PROBSPEC_ENTRY_POINTS(Avx2Set, gnu::flatten, PROBSPEC_AVX2);
PROBSPEC_ENTRY_POINTS(Avx512Set, gnu::flatten, PROBSPEC_AVX512);
#endif

}  // namespace

std::vector<InstructionSet> instruction_sets() {
  std::vector sets{InstructionSet::portable};
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return sets;
  sets.push_back(InstructionSet::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vpopcntdq"))
    sets.push_back(InstructionSet::avx512);
#endif
  return sets;
}

BitKernels bit_kernels([[maybe_unused]] InstructionSet instructions) {
#ifdef __x86_64__
  if (instructions == InstructionSet::avx512) return Avx512SetEntries::kKernels;
  if (instructions == InstructionSet::avx2) return Avx2SetEntries::kKernels;
#endif
  return PortableSetEntries::kKernels;
}

}  // namespace probspec::checking
