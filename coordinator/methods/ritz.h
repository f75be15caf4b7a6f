#pragma once

#include <cstddef>
#include <vector>

namespace treesolve {

// The extreme eigenvalues of an operator, as far as conjugate gradients have seen them. CG's
// coefficients are the factors LDL* of the Lanczos matrix, and counting eigenvalues on those
// factors keeps the digits of the small ones.
class RitzValues {
 public:
  // The step length of an iteration, and the ratio of its squared residuals.
  void Add(double alpha, double beta);

  // Both are right to 1%, and need at least one iteration.
  double Smallest() const { return Bisect(1); }
  double Largest() const { return Bisect(alphas_.size()); }

 private:
  size_t CountBelow(double shift) const;
  double Bisect(size_t number) const;

  std::vector<double> alphas_;
  std::vector<double> betas_;
  double trace_ = 0;
};

}  // namespace treesolve
