// The patterns over a small map that a structure makes independent.
#ifndef LCAR_MODEL_SPECTRUM_H_
#define LCAR_MODEL_SPECTRUM_H_

#include "math/square.h"
#include "model/structure.h"

namespace lcar {

// The eigenvectors of R, for a structure whose shape changes only their eigenvalues.
class Spectrum {
 public:
  // Whether the structure is of that kind.
  static bool exists(const Structure& structure);
  // The operations that the eigendecomposition takes, up to a factor.
  static double cost(const Structure& structure);

  explicit Spectrum(const Structure& structure);

  // The eigenvalues of B, as Structure::blend() defines it.
  const Vector& values() const { return values_; }

  // A vector's amplitude in each pattern, and back.
  Vector analyse(const Vector& u) const;
  Vector synthesise(const Vector& amplitudes) const;

 private:
  // One or more whole components of the graph.
  struct Region {
    Indices nodes;
    Range patterns;
    Square vectors;
  };

  std::vector<Region> regions_;
  Vector values_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_SPECTRUM_H_
