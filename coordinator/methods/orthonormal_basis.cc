#include "coordinator/methods/orthonormal_basis.h"

namespace treesolve {

void OrthonormalBasis::Add(std::span<const double> v) {
  Scale(1 / Norm(v), vectors_.emplace_back(v.begin(), v.end()));
}

void OrthonormalBasis::RemoveFrom(std::span<double> v) const {
  for (const Vector& q : vectors_) {
    AddScaled(-Dot(q, v), q, v);
    if (!is_complex_) continue;
    const Vector turned = TimesI(q);
    AddScaled(-Dot(turned, v), turned, v);
  }
}

}  // namespace treesolve
