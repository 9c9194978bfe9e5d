// Written by tools/sources.sh.
#include "mcmc/effects/block_evidence.cpp"
#include "mcmc/effects/block_update.cpp"
#include "mcmc/effects/gap_update.cpp"
#include "mcmc/effects/interaction_update.cpp"
#include "mcmc/effects/nested_terms_update.cpp"
#include "mcmc/effects/nesting.cpp"
#include "mcmc/effects/site_update.cpp"
