// Written by tools/sources.sh.
#include "mcmc/family/dispersion_update.cpp"
#include "mcmc/family/zero_update.cpp"
