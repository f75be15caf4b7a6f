#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "common/vectors.h"

namespace treesolve {

// What the earlier residuals may take. Past it, CG drops them and goes on as in the textbook.
inline constexpr size_t kReorthogonalisationBytes = size_t{256} << 20;

// Where conjugate gradients stand after an iteration.
struct CgState {
  double residual = 0;  // The norm, by the recurrence.
  double step = 0;      // The norm of the latest change to d.
  // The extreme eigenvalues seen so far.
  double smallest = 0;
  double largest = 0;
};

struct CgProblem {
  // p ↦ Mp, for a Hermitian M that is positive semi-definite.
  std::function<Vector(const Vector&)> multiply;
  // Whether to stop. It may be asked twice in an iteration, with a smaller `smallest` the second
  // time.
  std::function<bool(const CgState&)> is_enough;
  bool is_complex = false;
  double noise = 0;  // The norm of the error in the right-hand side.
};

// Solves Md = r from d = 0, until that is enough or only rounding is left. `d` is always current.
CgState ConjugateGradients(const CgProblem& problem, Vector r, Vector& d);

}  // namespace treesolve
