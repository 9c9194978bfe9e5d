// The covariance of a Gaussian approximation. The search for a mode does not need it.
#ifndef LCAR_LAPLACE_COVARIANCE_H_
#define LCAR_LAPLACE_COVARIANCE_H_

#include "laplace/gaussian.h"

namespace lcar {

// With S and U as in SparseBlock, the dense part of x and t = U'(sparse part) are few,
// and have a dense joint precision T. Given them the rest is N(0, S^-1) constrained to
// U'y = 0. So
//
//   P^-1 = S^-1 - V G^-1 V' + Z T^-1 Z',   V = S^-1 U,   G = U'V,
//
// where Z gives the mean of x from those few.
class Covariance {
 public:
  struct Variances {
    Vector element;  // Of x.
    Vector row;      // Of eta.
  };

  // It lasts until the Gaussian is next factorised.
  Covariance(const Latent& latent, const Gaussian& gaussian);

  Variances variances() const;  // By selected inversion.

  // x is a draw of the constrained part, plus factor() times standard normals. The
  // constrained part is zero in the dense part of x.
  const Matrix& factor() const { return factor_; }
  Matrix draw(int draws, Rng& rng) const;  // A column each, with a mean of zero.

  // The covariance of the constrained part, times `right`.
  Vector solve_constrained(const Vector& right) const;

 private:
  const Latent& latent_;
  const SparseCholesky& sparse_;  // Of S.
  Matrix constraint_;             // V G^-1/2, padded with zeros to the length of x.
  Matrix dual_;                   // U G^-1/2.
  Matrix factor_;                 // Z T^-1/2.
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_COVARIANCE_H_
