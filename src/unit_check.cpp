// Written by tools/sources.sh.
#include "check/lookalike.cpp"
#include "check/roughness.cpp"
#include "check/scales.cpp"
#include "check/working_model.cpp"
