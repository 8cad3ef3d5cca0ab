// A non-negative double with a 64-bit exponent, for chains whose probabilities underflow.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace probspec::checking {

class Wide {
 public:
  Wide(double value = 0) : Wide(value, 0) {
    normalise();  // A double may need two steps.
  }

  friend Wide operator*(Wide left, Wide right) {
    return {left.fraction_ * right.fraction_, left.scale_ + right.scale_};
  }
  friend Wide operator/(Wide left, Wide right) {
    return {left.fraction_ / right.fraction_, left.scale_ - right.scale_};
  }
  friend Wide operator+(Wide left, Wide right) {
    if (left.scale_ < right.scale_) return right + left;
    if (left.scale_ == right.scale_) return {left.fraction_ + right.fraction_, left.scale_};
    return left.scale_ - right.scale_ > 1 ? left
                                          : Wide(left.fraction_ + right.fraction_ / kStep, left.scale_);
  }
  Wide& operator+=(Wide other) { return *this = *this + other; }
  Wide& operator*=(Wide other) { return *this = *this * other; }

  friend bool operator==(Wide left, Wide right) = default;
  friend bool operator<(Wide left, Wide right) {
    return left.scale_ != right.scale_ ? left.scale_ < right.scale_ : left.fraction_ < right.fraction_;
  }

  /// For values of at most 1; those too small for a double give 0.
  explicit operator double() const {
    return scale_ < -3 ? 0 : std::ldexp(fraction_, static_cast<int>(scale_) * kStepBits);
  }

 private:
  static constexpr int kStepBits = 512;
  static constexpr double kStep = 0x1p512;
  static constexpr double kLimit = 0x1p256;
  static constexpr std::int64_t kScaleOfZero = std::numeric_limits<std::int64_t>::min() / 4;

  Wide(double fraction, std::int64_t scale) : fraction_(fraction), scale_(scale) { normalise(); }

  void normalise() {
    if (fraction_ == 0) {
      scale_ = kScaleOfZero;
    } else if (fraction_ < 1 / kLimit) {
      fraction_ *= kStep;
      --scale_;
    } else if (fraction_ >= kLimit) {
      fraction_ /= kStep;
      ++scale_;
    }
  }

  double fraction_;     // 0, or from 1 / kLimit up to kLimit.
  std::int64_t scale_;  // The value is fraction_ times kStep to this power.
};

}  // namespace probspec::checking
