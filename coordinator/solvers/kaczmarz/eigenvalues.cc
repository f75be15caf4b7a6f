#include "coordinator/solvers/kaczmarz/eigenvalues.h"

#include <Spectra/GenEigsSolver.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <stdexcept>

#include "common/base/error.h"
#include "coordinator/solvers/orthonormal_basis.h"

namespace treesolve {
namespace {

// Arnoldi's method has found an invariant subspace when less than about √ε of a product is new.
constexpr double kBreakdown = 1e-8;
// The relative residual at which Spectra accepts a Ritz pair. It is empirical.
constexpr double kRitzTolerance = 1e-7;

std::vector<Complex> ByModulus(const Eigen::VectorXcd& values) {
  std::vector<Complex> sorted(values.begin(), values.end());
  std::ranges::stable_sort(sorted, std::greater(), [](Complex value) { return std::abs(value); });
  return sorted;
}

// A linear map, in the form that Spectra calls.
struct SpectraOperator {
  using Scalar = double;

  Eigen::Index rows() const { return size; }
  Eigen::Index cols() const { return size; }
  void perform_op(const double* in, double* out) const {
    const Vector v(in, in + size);
    if (!AllFinite(v)) throw std::domain_error("Arnoldi's method broke down");
    std::ranges::copy(map(v), out);
  }

  const LinearMap& map;
  Eigen::Index size;
};

// Arnoldi's method. The matrix has fewer than `steps` columns if the Krylov space ends sooner.
Columns Hessenberg(const LinearMap& map, Vector start, int steps) {
  Columns basis;
  Columns hessenberg;
  Vector next = std::move(start);
  double length = Norm(next);
  for (double least = 0; std::ssize(basis) < steps && length > least;) {
    Scale(1 / length, next);
    next = map(basis.emplace_back(next));
    least = kBreakdown * (1 + Norm(next));
    Vector& column = hessenberg.emplace_back(RemoveParts(basis, next));
    column.resize(steps + 1);
    length = column[basis.size()] = Norm(next);
  }
  return hessenberg;
}

}  // namespace

std::vector<Complex> Eigenvalues(const Columns& matrix) {
  const Eigen::Index size = std::ssize(matrix);
  if (size == 0) return {};
  Eigen::MatrixXd dense(size, size);
  for (Eigen::Index j = 0; j < size; ++j) std::copy_n(matrix[j].begin(), size, &dense(0, j));
  // Without a shift, the iteration can fail to split a large cluster of eigenvalues at zero.
  const double shift = 1 + Norm({dense.data(), static_cast<size_t>(dense.size())}) / size;
  for (Eigen::Index j = 0; j < size; ++j) dense(j, j) += shift;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(dense, false);
  if (solver.info() != Eigen::Success) throw Failure("the eigenvalues of a round did not settle");
  Eigen::VectorXcd values = solver.eigenvalues();
  for (Complex& value : values) value -= shift;
  return ByModulus(values);
}

std::vector<Complex> RitzValues(const LinearMap& map, Vector start, int steps) {
  return Eigenvalues(Hessenberg(map, std::move(start), steps));
}

std::optional<std::vector<Complex>> LargestEigenvalues(const LinearMap& map, const Vector& start,
                                                       int count) {
  constexpr int kBasis = 60;
  constexpr int kRestarts = 30;
  // Spectra divides by the first product's norm unchecked, and takes the rounding errors at the end
  // of a Krylov space for a new direction. But such a space has the eigenvalues exactly.
  if (const Columns whole = Hessenberg(map, start, kBasis + 1); std::ssize(whole) <= kBasis) {
    return Eigenvalues(whole);
  }
  SpectraOperator product{map, std::ssize(start)};
  try {
    Spectra::GenEigsSolver<SpectraOperator> solver(product, count, kBasis);
    solver.init(start.data());
    solver.compute(Spectra::SortRule::LargestMagn, kRestarts, kRitzTolerance);
    if (solver.info() != Spectra::CompInfo::Successful) return std::nullopt;
    const Eigen::VectorXcd values = solver.eigenvalues();
    return values.allFinite() ? std::optional(ByModulus(values)) : std::nullopt;
  } catch (const Error&) {
    throw;
  } catch (const std::exception&) {  // Spectra throws where its Krylov space breaks down.
    return std::nullopt;
  }
}

}  // namespace treesolve
