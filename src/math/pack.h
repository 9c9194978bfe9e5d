// Arithmetic on several numbers at once, and loops over arrays that use it.
#ifndef LCAR_MATH_PACK_H_
#define LCAR_MATH_PACK_H_

#include <cstddef>

#include "math/lanes.h"

namespace lcar {

template <int kWidth>
struct Pack {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;

  LCAR_INLINE Pack(const Real& each) : value(each) {}
  // Without the addition, GCC would fill the lanes one at a time.
  LCAR_INLINE Pack(const double all) : value(all + Real{}) {}

  LCAR_INLINE friend Pack operator+(const Pack& a, const Pack& b) {
    return a.value + b.value;
  }
  LCAR_INLINE friend Pack operator-(const Pack& a, const Pack& b) {
    return a.value - b.value;
  }
  LCAR_INLINE friend Pack operator*(const Pack& a, const Pack& b) {
    return a.value * b.value;
  }
  LCAR_INLINE friend Pack operator/(const Pack& a, const Pack& b) {
    return a.value / b.value;
  }
  // `yes` where a < b. Elsewhere, and where either is NaN, `no`.
  LCAR_INLINE friend Pack if_below(const Pack& a, const Pack& b, const Pack& yes,
                                   const Pack& no) {
    return a.value < b.value ? yes.value : no.value;
  }

  LCAR_INLINE double sum() const {
    if constexpr (kWidth == 2) {
      return value[0] + value[1];
    } else {
      typename Lanes<kWidth / 2>::Real halves[2];
      std::memcpy(halves, &value, sizeof value);
      return Pack<kWidth / 2>(halves[0] + halves[1]).sum();
    }
  }

  Real value;
};

// A place in some arrays: kWidth elements from `first`, or if kSingle just that one.
template <int kWidth, bool kSingle = false>
struct Place {
  using Values = Pack<kWidth>;

  LCAR_INLINE Values operator()(const double* array) const {
    if constexpr (kSingle) return array[first];
    typename Values::Real values;
    std::memcpy(&values, array + first, sizeof values);
    return values;
  }
  LCAR_INLINE void put(double* array, const Values& values) const {
    std::memcpy(array + first, &values.value, sizeof(double) * (kSingle ? 1 : kWidth));
  }

  std::ptrdiff_t first;
};

struct SumKernel {
  template <int kWidth, typename Body>
  LCAR_INLINE static double finish(const std::ptrdiff_t first, const std::ptrdiff_t size,
                                   const Body& body) {
    if constexpr (kWidth == 1) {
      return first < size ? body(Place<2, true>{first}).value[0] : 0;
    } else {
      const bool fits = first + kWidth <= size;
      const double sum = fits ? body(Place<kWidth>{first}).sum() : 0;
      return sum + finish<kWidth / 2>(first + (fits ? kWidth : 0), size, body);
    }
  }

  // The body is copied, so that no store can seem to change what it has captured.
  template <int kWidth, typename Body>
  LCAR_INLINE static double run(const std::ptrdiff_t size, const Body& given) {
    const Body body = given;
    Pack<kWidth> sums = 0.0;
    std::ptrdiff_t first = 0;
    for (; first + kWidth <= size; first += kWidth)
      sums = sums + body(Place<kWidth>{first});
    return sums.sum() + finish<kWidth / 2>(first, size, body);
  }
};

// The sum of body(place) over places that cover `size` elements. The body is a generic
// LCAR_INLINE lambda that captures by value.
template <typename Body>
double sum_packs(const std::ptrdiff_t size, const Body& body) {
  return run_widest<SumKernel>(size, body);
}

// The same, for a body that returns nothing.
template <typename Body>
void for_packs(const std::ptrdiff_t size, const Body& body) {
  sum_packs(size, [body](const auto at) LCAR_INLINE {
    body(at);
    return typename decltype(at)::Values(0.0);
  });
}

}  // namespace lcar

#endif  // LCAR_MATH_PACK_H_
