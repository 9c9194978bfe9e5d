#include "math/random_pool.h"

#include <algorithm>
#include <random>

#include "math/pack_math.h"
#include "math/types.h"

namespace lcar {
namespace {

constexpr int kGenerators = 8;

// kWidth of the generators (Blackman & Vigna 2021). A word of each is stored together.
template <int kWidth>
class Generators {
 public:
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;

  LCAR_INLINE explicit Generators(const std::uint64_t* state) {
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k)
      std::memcpy(&word_[k], state + k * kGenerators, sizeof(Bits));
  }

  LCAR_INLINE void save(std::uint64_t* state) const {
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k)
      std::memcpy(state + k * kGenerators, &word_[k], sizeof(Bits));
  }

  // In (0, 1), from the leading 52 bits.
  LCAR_INLINE Pack<kWidth> uniform() {
    const Bits output = word_[0] + word_[3];
    const Bits shifted = word_[1] << 17;
    word_[2] ^= word_[0];
    word_[3] ^= word_[1];
    word_[1] ^= word_[2];
    word_[0] ^= word_[3];
    word_[2] ^= shifted;
    word_[3] = (word_[3] << 45) | (word_[3] >> 19);
    return reinterpret_cast<Real>((output >> 12) | 0x3ff0000000000000) - (1 - 0x1p-53);
  }

 private:
  Bits word_[4];
};

struct UniformKernel {
  template <int kWidth>
  LCAR_INLINE static void run(std::uint64_t* state, double* out) {
    for (int first = 0; first < kGenerators; first += kWidth) {
      Generators<kWidth> generators(state + first);
      for (int i = first; i < RandomPool::kMost; i += kGenerators) {
        Place<kWidth>{i}.put(out, generators.uniform());
      }
      generators.save(state + first);
    }
  }
};

// Box & Muller's method turns the two halves of `values` from uniform to normal. A
// quarter of the angle is small enough for Taylor series, and is then doubled twice.
void make_normal(double* values) {
  constexpr int kHalf = RandomPool::kMost / 2;
  double* other = values + kHalf;
  for_packs(kHalf, [=](const auto at) LCAR_INLINE {
    at.put(values, -2.0 * packed::log_of_normal(at(values)));
  });
  for_packs(kHalf, [=](const auto at) LCAR_INLINE {
    at.put(values, at(values) * packed::inverse_root(at(values)));
  });
  for_packs(kHalf, [=](const auto at) LCAR_INLINE {
    const auto a = (at(other) - 0.5) * (kPi / 2);
    const auto a2 = a * a;
    const auto a4 = a2 * a2;
    const auto sine = a * ((1.0 - a2 * (1.0 / 6)) + a4 * (1.0 / 120 - a2 * (1.0 / 5040)) +
                           a4 * a4 *
                               ((1.0 / 362880 - a2 * (1.0 / 39916800)) +
                                a4 * (1.0 / 6227020800 - a2 * (1.0 / 1307674368000))));
    const auto cosine = (1.0 - a2 * 0.5) + a4 * (1.0 / 24 - a2 * (1.0 / 720)) +
                        a4 * a4 *
                            ((1.0 / 40320 - a2 * (1.0 / 3628800)) +
                             a4 * (1.0 / 479001600 - a2 * (1.0 / 87178291200)));
    const auto half_sine = 2.0 * sine * cosine;
    const auto half_cosine = (cosine - sine) * (cosine + sine);
    const auto radius = at(values);
    at.put(other, radius * 2.0 * half_sine * half_cosine);
    at.put(values, radius * (half_cosine - half_sine) * (half_cosine + half_sine));
  });
}

}  // namespace

RandomPool::RandomPool(const Kind kind, const std::uint64_t seed) : kind_(kind) {
  std::generate(state_.begin(), state_.end(), std::mt19937_64(seed));
}

void RandomPool::refill() {
  double* const fresh =
      std::copy(values_.data() + next_, values_.data() + end_, values_.data());
  end_ += kMost - next_;
  next_ = 0;
  run_widest<UniformKernel>(state_.data(), fresh);
  if (kind_ == Kind::kNormal) make_normal(fresh);
}

}  // namespace lcar
