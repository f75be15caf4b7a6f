#pragma once

#include "coordinator/methods/network.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/outcome.h"

namespace treesolve {

// Runs the method that the options name, or the ones that `auto` chooses, from `outcome.x`.
void RunMethod(Network& network, const SolveOptions& options, Outcome& outcome);

// Goes on from `iterate`, which `method` reached from `outcome.x` for the same reason and options.
void ResumeMethod(Network& network, const SolveOptions& options, Method method,
                  const std::string& reason, Vector iterate, Outcome& outcome);

// The same as RunMethod after Network::Renew, reusing the factors if there are any.
void RunMethodAgain(Network& network, const SolveOptions& options, const std::string& reason,
                    std::shared_ptr<TreeFactors> factors, Outcome& outcome);

}  // namespace treesolve
