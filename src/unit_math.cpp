// Written by tools/sources.sh.
#include "math/chebyshev.cpp"
#include "math/corrected_cholesky.cpp"
#include "math/exp.cpp"
#include "math/random.cpp"
#include "math/selected_inverse.cpp"
#include "math/sparse_cholesky.cpp"
#include "math/symmetric_eigen.cpp"
#include "math/tasks.cpp"
