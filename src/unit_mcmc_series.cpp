// Written by tools/sources.sh.
#include "mcmc/series/pattern_update.cpp"
#include "mcmc/series/series_update.cpp"
#include "mcmc/series/series_walk.cpp"
#include "mcmc/series/series_weight_update.cpp"
