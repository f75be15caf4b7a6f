#include "coordinator/solvers/orthonormal_basis.h"

namespace treesolve {

void OrthonormalBasis::Add(std::span<const double> v) {
  Scale(1 / Norm(v), vectors_.emplace_back(v.begin(), v.end()));
}

void OrthonormalBasis::RemoveFrom(std::span<double> v) const {
  for (const Vector& q : vectors_) {
    AddScaled(-Dot(q, v), q, v);
    if (!is_complex_) continue;
    double along = 0;  // The part of v along i·q.
    for (size_t k = 0; k < q.size(); k += 2) along += q[k] * v[k + 1] - q[k + 1] * v[k];
    for (size_t k = 0; k < q.size(); k += 2) {
      v[k] += along * q[k + 1];
      v[k + 1] -= along * q[k];
    }
  }
}

void OrthonormalBasis::Orthogonalise(std::span<double> v) const {
  Scale(UnitScale(Norm(v)), v);
  for (int pass = 0; pass < 3; ++pass) RemoveFrom(v);
}

Vector RemoveParts(const std::vector<Vector>& units, std::span<double> v) {
  Vector parts(units.size());
  for (int pass = 0; pass < 2; ++pass) {
    for (size_t k = 0; k < units.size(); ++k) {
      const double part = Dot(units[k], v);
      AddScaled(-part, units[k], v);
      parts[k] += part;
    }
  }
  return parts;
}

}  // namespace treesolve
