// An exposure that is more than a column of the design.
#ifndef LCAR_MODEL_EXPOSURE_H_
#define LCAR_MODEL_EXPOSURE_H_

#include "math/types.h"

namespace lcar {

// The design has a column of each pollutant's typical values. An Exposure gives what must
// be added to eta beyond that.
class Exposure {
 public:
  virtual ~Exposure() = default;

  // `latent` holds the exposure's own unknowns, if it has any.
  virtual Vector offset(const Vector& beta, const Matrix& latent) const = 0;

  // Adds the derivative of the offset in beta, at typical unknowns, to `x`.
  virtual void add_derivative(const Vector& beta, Matrix& x) const = 0;
};

}  // namespace lcar

#endif  // LCAR_MODEL_EXPOSURE_H_
