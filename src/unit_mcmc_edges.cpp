// Written by tools/sources.sh.
#include "mcmc/edges/edge_update.cpp"
#include "mcmc/edges/outlier_jumps.cpp"
#include "mcmc/edges/weight_update.cpp"
