// Fast hashing for the tables of the inner loops. Callers compare keys; a hash never stands for one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace probspec::support {

inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15ULL;
  return hash ^ (hash >> 32);
}

inline std::uint64_t hash_words(std::span<const std::uint32_t> words) {
  std::uint64_t even = words.size();
  std::uint64_t odd = 0x2545f4914f6cdd1dULL;
  std::size_t at = 0;
  if (constexpr std::size_t kLong = 64; words.size() >= kLong) {  // Eight chains keep the multiplier busy.
    std::uint64_t chains[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    for (; at + 16 <= words.size(); at += 16) {
#pragma GCC unroll 8
      for (std::size_t chain = 0; chain < 8; ++chain) {
        std::uint64_t pair = 0;
        std::memcpy(&pair, &words[at + 2 * chain], sizeof pair);
        chains[chain] = mix(chains[chain], pair);
      }
    }
    for (const std::uint64_t chain : chains) odd = mix(odd, chain);
  }
  for (; at + 4 <= words.size(); at += 4) {  // Two independent chains of multiplications.
    std::uint64_t pair[2];
    std::memcpy(pair, &words[at], sizeof pair);
    even = mix(even, pair[0]);
    odd = mix(odd, pair[1]);
  }
  for (; at < words.size(); ++at) even = mix(even, words[at]);
  return mix(even, odd);
}

}  // namespace probspec::support
