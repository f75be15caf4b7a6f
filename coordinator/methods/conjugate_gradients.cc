#include "coordinator/methods/conjugate_gradients.h"

#include <algorithm>
#include <cmath>

#include "coordinator/methods/orthonormal_basis.h"
#include "coordinator/methods/ritz.h"
#include "coordinator/methods/stopping_rule.h"

namespace treesolve {
namespace {

// How many residuals to keep. A few would cost time and save no round.
size_t BasisCapacity(size_t length) {
  constexpr size_t kFewest = 100;
  const size_t capacity = kReorthogonalisationBytes / (length * sizeof(double));
  return capacity < kFewest ? 0 : capacity;
}

}  // namespace

CgState ConjugateGradients(const CgProblem& problem, Vector r, Vector& d) {
  // With r near unit length, no inner product overflows or vanishes.
  const double unit = 1 / UnitScale(Norm(r));
  Scale(1 / unit, r);
  d.assign(r.size(), 0);
  Vector p = r;
  double rho = Dot(r, r);
  const double start = std::sqrt(rho);
  double energy = 0;  // d*Md

  const size_t capacity = BasisCapacity(r.size());
  OrthonormalBasis residuals(problem.is_complex);
  RitzValues ritz;
  CgState state{.residual = start * unit};
  for (size_t k = 0, next_look = 0;; ++k) {
    if (k < capacity) residuals.Add(r);
    const Vector q = problem.multiply(p);
    const double alpha = rho / Dot(p, q);  // α = r*r / p*Mp
    if (!(alpha > 0) || std::isinf(alpha)) break;
    AddScaled(alpha * unit, p, d);  // d ← d + αp
    AddScaled(-alpha, q, r);        // r ← r − αMp
    if (k == capacity) residuals.Clear();
    residuals.RemoveFrom(r);
    energy += alpha * rho;
    state.step = alpha * unit * Norm(p);

    const double beta = Dot(r, r) / rho;  // β = r*r / the previous r*r
    rho *= beta;
    Scale(beta, p);  // p ← r + βp
    AddScaled(1, r, p);

    ritz.Add(alpha, beta);
    const auto look = [&] {
      state.smallest = ritz.Smallest();
      state.largest = ritz.Largest();
      next_look = k + 1 + k / 20;
    };
    if (k >= next_look) look();
    // Below this the recurrence follows rounding errors, some of which lie in the null space of M.
    const double rounding = std::max(
        problem.noise, 16 * kEpsilon * std::max(start, std::sqrt(state.largest * energy)) * unit);
    state.residual = std::max(std::sqrt(rho) * unit, rounding);
    if (problem.is_enough(state) || state.residual == rounding) {
      look();
      if (problem.is_enough(state) || state.residual == rounding) break;
    }
  }
  return state;
}

}  // namespace treesolve
