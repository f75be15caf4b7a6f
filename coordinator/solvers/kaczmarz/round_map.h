#pragma once

#include "coordinator/solvers/kaczmarz/eigenvalues.h"
#include "coordinator/solvers/qr/null_space.h"

namespace treesolve {

// The paper's round as a linear map B(ω) of the error, on the range of A*. On the null space it is
// the identity, which says nothing of convergence and is left out. Everything comes from rounds
// with zero readings, so the equations stay on their nodes.
class RoundMap {
 public:
  RoundMap(Session& session, Projection update, NullSpace null_space);

  // Whether B is small enough to be fetched whole, in one round.
  bool is_dense() const;
  // Whether some figure so far is only a mean rate of growth, because Arnoldi did not settle.
  bool is_rough() const { return is_rough_; }

  double Radius(double omega);
  double Norm(double omega);

  // The eigenvalue of largest modulus, roughly, in at most `rounds` rounds.
  Complex LeadingRitzValue(double omega, int rounds);

 private:
  // B, or its adjoint, applied to each vector.
  Columns Apply(Op op, double omega, Columns vectors);
  LinearMap Map(Op op, double omega);
  Columns Matrix(double omega);
  const Vector& Start();
  double LargestModulus(const LinearMap& map);
  Complex Leading(const std::vector<Complex>& eigenvalues) const;

  Session& session_;
  Projection update_;
  NullSpace null_space_;
  Vector start_;
  bool is_rough_ = false;
};

}  // namespace treesolve
