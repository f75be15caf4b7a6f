#pragma once

#include <algorithm>

#include "common/base/vectors.h"
#include "coordinator/model/options.h"

namespace treesolve {

// The bounds on some real unknowns. One that is absent is infinite.
struct Box {
  Vector lower;
  Vector upper;

  void Clamp(std::span<double> x) const {
    for (size_t j = 0; j < lower.size(); ++j) x[j] = std::clamp(x[j], lower[j], upper[j]);
  }
};

// For the unknowns of these names. It is empty if the options have no bounds.
Box BoxOf(const SolveOptions& options, const std::vector<std::string>& names);

// Throws bad input for bounds on an unknown that is not among these.
void CheckBoundsAgainst(const SolveOptions& options, const std::vector<std::string>& names);

}  // namespace treesolve
