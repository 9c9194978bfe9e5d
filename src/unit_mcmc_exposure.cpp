// Written by tools/sources.sh.
#include "mcmc/exposure/area_levels.cpp"
#include "mcmc/exposure/calibration_update.cpp"
#include "mcmc/exposure/shared_source_update.cpp"
#include "mcmc/exposure/size_update.cpp"
#include "mcmc/exposure/source_update.cpp"
#include "mcmc/exposure/true_exposure_update.cpp"
#include "mcmc/exposure/uncertain_coefficient_update.cpp"
#include "mcmc/exposure/within_coefficient_update.cpp"
