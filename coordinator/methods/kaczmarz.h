#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// The distributed Kaczmarz method of Hegde, Keinert and Weber, from `outcome.x`.
void RunKaczmarz(Network& network, const SolveOptions& options, Outcome& outcome);

}  // namespace treesolve
