#pragma once

#include "common/model/tree.h"
#include "coordinator/model/options.h"
#include "coordinator/session/listing.h"

namespace treesolve {

// Throws bad input for whatever is wrong that can be told without asking the nodes.
void CheckSolve(const Tree& tree, const SolveOptions& options);

// The same for options that the system cannot honour, once the nodes have described it.
void CheckAgainst(const System& system, const Listing& listing, const SolveOptions& options);

}  // namespace treesolve
