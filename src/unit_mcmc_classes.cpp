// Written by tools/sources.sh.
#include "mcmc/classes/class_jump.cpp"
#include "mcmc/classes/class_proposals.cpp"
#include "mcmc/classes/class_update.cpp"
#include "mcmc/classes/label_proposal.cpp"
#include "mcmc/classes/mixture_update.cpp"
#include "mcmc/classes/split_merge.cpp"
