#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// Runs the method that the options name, or the ones that `auto` chooses, from `outcome.x`.
void RunMethod(Network& network, const SolveOptions& options, Outcome& outcome);

}  // namespace treesolve
