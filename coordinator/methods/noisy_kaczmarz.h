#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// The paper's method under injected errors, down to its noise floor, with `outcome.omega`. Each
// round also carries a twin of x that gets no errors, so their effect is measured, not guessed.
void RunNoisyKaczmarz(Network& network, const SolveOptions& options, Outcome& outcome);

}  // namespace treesolve
