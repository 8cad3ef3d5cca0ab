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
