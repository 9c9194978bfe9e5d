// Written by tools/sources.sh.
#include "mcmc/chain.cpp"
#include "mcmc/leave_out.cpp"
#include "mcmc/running_summary.cpp"
#include "mcmc/sampler.cpp"
#include "mcmc/schedule.cpp"
#include "mcmc/update.cpp"
#include "mcmc/warm_up.cpp"
