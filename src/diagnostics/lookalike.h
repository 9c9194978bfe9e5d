// Random surfaces that are as smooth as a given pattern, at every scale.
#ifndef LCAR_DIAGNOSTICS_LOOKALIKE_H_
#define LCAR_DIAGNOSTICS_LOOKALIKE_H_

#include "diagnostics/scales.h"

namespace lcar {

// For each column of `patterns`, a variance for each of the Scales, such that their mix
// has the pattern's Roughness. Each scale's expected measures are found by simulation.
Matrix scale_variances(const Graph& graph, const Matrix& points, const Matrix& patterns,
                       Rng& rng);

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_LOOKALIKE_H_
