// A set of small integers, of any width.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace probspec::support {

/// Binary operations need two sets of one width.
class Bitset {
 public:
  Bitset() = default;
  explicit Bitset(std::size_t width) : words_((width + 63) / 64) {}

  /// Widens the set, so that it can hold all below `width`.
  void widen(std::size_t width) { words_.resize((width + 63) / 64); }
  bool operator[](std::size_t index) const { return ((words_[index / 64] >> (index % 64)) & 1) != 0; }
  void set(std::size_t index) { words_[index / 64] |= std::uint64_t{1} << (index % 64); }

  std::size_t count() const {
    std::size_t total = 0;
    for (const std::uint64_t word : words_) total += static_cast<std::size_t>(std::popcount(word));
    return total;
  }
  bool none() const {
    for (const std::uint64_t word : words_) {
      if (word != 0) return false;
    }
    return true;
  }
  bool contains(const Bitset& other) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if ((other.words_[i] & ~words_[i]) != 0) return false;
    }
    return true;
  }
  /// Visits the members in rising order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      for (std::uint64_t word = words_[i]; word != 0; word &= word - 1) {
        visit(i * 64 + static_cast<std::size_t>(std::countr_zero(word)));
      }
    }
  }

  friend Bitset operator&(Bitset left, const Bitset& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] &= right.words_[i];
    return left;
  }
  friend Bitset operator|(Bitset left, const Bitset& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] |= right.words_[i];
    return left;
  }
  friend Bitset operator-(Bitset left, const Bitset& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] &= ~right.words_[i];
    return left;
  }
  bool operator==(const Bitset&) const = default;

  std::vector<std::uint64_t>& words() { return words_; }
  const std::vector<std::uint64_t>& words() const { return words_; }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace probspec::support
