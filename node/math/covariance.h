#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "node/math/elimination.h"

namespace treesolve {

// The entries of (R*R)⁻¹ among some columns, as a square matrix stored column by column.
template <typename S>
struct Covariance {
  std::vector<int32_t> columns;
  std::vector<S> values;
};

// Carries (R*R)⁻¹ down through a full-rank elimination by Takahashi's recurrence, which needs only
// its entries within each front. `above` has one part for each block of the remainder. Sets
// `variances` at the pivots, and returns a part for each list in `inputs`, the input blocks'
// columns.
template <typename S>
std::vector<Covariance<S>> SpreadCovariance(const Elimination<S>& elimination,
                                            const std::vector<Covariance<S>>& above,
                                            const std::vector<std::vector<int32_t>>& inputs,
                                            std::span<double> variances);

}  // namespace treesolve
