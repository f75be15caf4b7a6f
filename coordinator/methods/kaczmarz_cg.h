#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// Conjugate gradients on the symmetric Kaczmarz round, from `outcome.x`.
void RunKaczmarzCg(Network& network, const SolveOptions& options, Outcome& outcome);

// Moves `outcome.x` within the null space of A to the point nearest to x0, and gives the verdict.
void MoveNearestByKaczmarzCg(Network& network, const Vector& x0, double tolerance,
                             Outcome& outcome);

}  // namespace treesolve
