// Uniform and normal draws, made a vector at a time.
#ifndef LCAR_MATH_RANDOM_POOL_H_
#define LCAR_MATH_RANDOM_POOL_H_

#include <array>
#include <cstdint>

namespace lcar {

// Eight xoshiro256+ generators side by side, however wide the processor's vectors are.
class RandomPool {
 public:
  enum class Kind { kUniform, kNormal };
  static constexpr int kMost = 512;

  RandomPool(Kind kind, std::uint64_t seed);

  // The next `size` draws, at most kMost of them. They last until the next call.
  const double* take(const int size) {
    if (next_ + size > end_) refill();
    next_ += size;
    return values_.data() + next_ - size;
  }

 private:
  void refill();

  Kind kind_;
  int next_ = 0;
  int end_ = 0;
  std::array<std::uint64_t, 32> state_{};
  std::array<double, 2 * kMost> values_{};
};

}  // namespace lcar

#endif  // LCAR_MATH_RANDOM_POOL_H_
