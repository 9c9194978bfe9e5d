// Written by tools/sources.sh.
#include "mcmc/shared/hyper_walk.cpp"
#include "mcmc/shared/joint_term.cpp"
#include "mcmc/shared/make_way.cpp"
#include "mcmc/shared/node_rows.cpp"
