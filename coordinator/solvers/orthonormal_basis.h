#pragma once

#include <span>
#include <vector>

#include "common/base/vectors.h"

namespace treesolve {

// A growing set of orthonormal vectors, real or complex.
class OrthonormalBasis {
 public:
  explicit OrthonormalBasis(bool is_complex) : is_complex_(is_complex) {}

  // `v` must be orthogonal to the basis already, and not zero.
  void Add(std::span<const double> v);

  // Takes from v its part along each vector in turn: modified Gram-Schmidt. Where most of v goes,
  // call it twice.
  void RemoveFrom(std::span<double> v) const;
  // Readies any v for Add, however nearly it lies in the basis. It keeps v's direction apart from
  // the basis, but not its length.
  void Orthogonalise(std::span<double> v) const;

  const std::vector<Vector>& vectors() const { return vectors_; }
  void Clear() { vectors_.clear(); }

 private:
  bool is_complex_;
  std::vector<Vector> vectors_;
};

// Takes from a real v its parts along some orthonormal vectors, by two passes of modified
// Gram-Schmidt, and returns their coefficients.
Vector RemoveParts(const std::vector<Vector>& units, std::span<double> v);

}  // namespace treesolve
