#pragma once

#include <memory>
#include <optional>
#include <string>

#include "coordinator/solvers/solver.h"

namespace treesolve {

// The table of methods, other than `auto`: the rounds that each needs, and its solver.

// The name of a node that cannot run the method.
std::optional<std::string> NodeWithout(const Problem& problem, Method method);

// Throws bad input if some node cannot run it. `reason` is why `auto` chose it, or else empty.
std::unique_ptr<Solver> MakeSolver(const Problem& problem, Method method,
                                   const std::string& reason);

}  // namespace treesolve
