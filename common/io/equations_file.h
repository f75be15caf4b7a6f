#pragma once

#include <filesystem>

#include "common/equations.h"

namespace treesolve {

// Reads a node's equations: a CSV file alone, or a Matrix Market matrix and its right-hand side.
// `rhs` is empty for CSV. Skipped rows are logged as warnings; anything wrong is thrown as bad
// input, with the file, the line and the cause.
Equations ReadEquations(const std::filesystem::path& equations, const std::filesystem::path& rhs);

}  // namespace treesolve
