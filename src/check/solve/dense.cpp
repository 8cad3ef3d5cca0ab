#include "check/solve/dense.hpp"

#include <cstring>

namespace probspec::checking {

namespace {

using Lanes = double __attribute__((vector_size(4 * sizeof(double))));

// The same operations in the same order whatever the vector width, so results do not depend on the processor.
[[gnu::always_inline]] inline void add_rows(double* row, const double* first, std::size_t stride,
                                            const std::array<double, 4> factors, std::size_t length) {
  const auto add_at = [&]<class Value>(std::size_t at) __attribute__((always_inline)) {
    Value sum, a, b, c, d;
    std::memcpy(&sum, row + at, sizeof sum);
    std::memcpy(&a, first + at, sizeof a);
    std::memcpy(&b, first + stride + at, sizeof b);
    std::memcpy(&c, first + 2 * stride + at, sizeof c);
    std::memcpy(&d, first + 3 * stride + at, sizeof d);
    sum += (factors[0] * a + factors[1] * b) + (factors[2] * c + factors[3] * d);
    std::memcpy(row + at, &sum, sizeof sum);
  };
  std::size_t at = 0;
  for (; at + 4 <= length; at += 4) add_at.template operator()<Lanes>(at);
  for (; at < length; ++at) add_at.template operator()<double>(at);
}

#ifdef __x86_64__
[[gnu::target("avx2")]] void add_rows_avx2(double* row, const double* first, std::size_t stride,
                                           const std::array<double, 4>& factors, std::size_t length) {
  add_rows(row, first, stride, factors, length);
}
#endif

}  // namespace

void add_four_rows(double* row, const double* first, std::size_t stride, const std::array<double, 4>& factors,
                   std::size_t length) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return add_rows_avx2(row, first, stride, factors, length);
#endif
  add_rows(row, first, stride, factors, length);
}

}  // namespace probspec::checking
