// Written by tools/sources.sh.
#include "mcmc/coefficients/coefficient_update.cpp"
#include "mcmc/coefficients/steps_coefficient_update.cpp"
