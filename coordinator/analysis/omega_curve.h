#pragma once

#include <functional>
#include <vector>

#include "coordinator/analysis/analyze.h"

namespace treesolve {

// Whether a radius is below 1 by more than rounding.
inline bool IsConvergent(double radius) {
  constexpr double kLeastGap = 1e-13;
  return radius < 1 - kLeastGap;
}

struct OmegaCurve {
  CurvePoint best;
  double limit = 0;
  std::vector<CurvePoint> points;
};

// Traces a radius that is below 1 for 0 < ω < 2, on a grid of `intervals` up to its limit. The best
// ω and the limit are found to the relative `precision`.
OmegaCurve TraceCurve(const std::function<double(double)>& radius, int intervals, double precision);

}  // namespace treesolve
