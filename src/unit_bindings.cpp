// Written by tools/sources.sh.
#include "bind_fusion.cpp"
#include "bind_graph.cpp"
#include "bind_laplace.cpp"
#include "bind_mcmc.cpp"
#include "bind_model.cpp"
#include "bind_timing.cpp"
#include "convert_input.cpp"
#include "convert_output.cpp"
