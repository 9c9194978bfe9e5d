// Written by tools/sources.sh.
#include "diagnostics/dependence.cpp"
#include "diagnostics/importance.cpp"
#include "diagnostics/lookalike.cpp"
#include "diagnostics/roughness.cpp"
#include "diagnostics/scales.cpp"
#include "diagnostics/working_model.cpp"
