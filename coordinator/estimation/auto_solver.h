#pragma once

#include <memory>

#include "coordinator/solvers/solver.h"

namespace treesolve {

// The method `auto`, which chooses among the others and says why.
std::unique_ptr<Solver> MakeAutoSolver(const Problem& problem);

}  // namespace treesolve
