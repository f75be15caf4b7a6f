#pragma once

#include "coordinator/session/listing.h"
#include "coordinator/solvers/solver.h"

namespace treesolve {

// A solver's outcome as users see it: the verdict, the costs and x, but not yet the statistics.
// `start` is in the listing's order, and gives the values of the unknowns that no row mentions.
Summary Summarise(const Problem& problem, const Listing& listing, const Outcome& outcome,
                  Scalars start);

}  // namespace treesolve
