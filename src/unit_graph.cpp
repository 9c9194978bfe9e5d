// Written by tools/sources.sh.
#include "graph/contact.cpp"
#include "graph/coverage.cpp"
#include "graph/graph.cpp"
#include "graph/laplacian.cpp"
#include "graph/layout.cpp"
#include "graph/positions.cpp"
