// Written by tools/sources.sh.
#include "elicit/elicit.cpp"
#include "elicit/history_fit.cpp"
#include "elicit/shortlist.cpp"
#include "elicit/shrinking_precision.cpp"
#include "elicit/updatable_factor.cpp"
