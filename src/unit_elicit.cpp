// Written by tools/sources.sh.
#include "elicit/elicit.cpp"
#include "elicit/shrinking_precision.cpp"
#include "elicit/updatable_factor.cpp"
