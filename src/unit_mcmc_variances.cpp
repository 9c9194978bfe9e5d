// Written by tools/sources.sh.
#include "mcmc/variances/collapsed_update.cpp"
#include "mcmc/variances/covariance_update.cpp"
#include "mcmc/variances/hyper_update.cpp"
#include "mcmc/variances/noisy_field.cpp"
#include "mcmc/variances/nugget_update.cpp"
#include "mcmc/variances/ratio_curve.cpp"
#include "mcmc/variances/scale_update.cpp"
#include "mcmc/variances/variance_ratio_update.cpp"
