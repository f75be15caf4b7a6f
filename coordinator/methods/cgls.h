#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// Conjugate gradients on (A*A + λ²)x = A*b + λ²x0, from `outcome.x`.
void RunCgls(Network& network, const SolveOptions& options, const Vector& x0, Outcome& outcome);

}  // namespace treesolve
