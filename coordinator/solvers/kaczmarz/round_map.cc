#include "coordinator/solvers/kaczmarz/round_map.h"

#include <cmath>

#include "common/base/random.h"
#include "common/rounds/kaczmarz.h"

namespace treesolve {
namespace {

constexpr size_t kMostDense =
    240;  // Dense eigenvalues of this order take some tens of milliseconds.
constexpr double kNullEigenvalue = 1e-10;  // Within this of 1, rounding cannot tell one from 1.
constexpr double kAnnihilated = 1e-12;  // What a round leaves of a unit vector by rounding alone.

}  // namespace

RoundMap::RoundMap(Session& session, Projection update, NullSpace null_space)
    : session_(session), update_(update), null_space_(std::move(null_space)) {}

bool RoundMap::is_dense() const { return session_.system().length() <= kMostDense; }

Columns RoundMap::Apply(Op op, double omega, Columns vectors) {
  Vector joined;
  for (const Vector& v : vectors) joined.insert(joined.end(), v.begin(), v.end());
  const auto columns = static_cast<int32_t>(vectors.size());
  std::span<const double> changes =
      session_.runner.Run(KaczmarzRound{op, columns, Readings::kZero, omega, update_, {joined}})
          .values;
  for (Vector& v : vectors) {
    AddScaled(1, changes.first(v.size()), v);
    changes = changes.subspan(v.size());
    if (null_space_.basis) null_space_.basis->RemoveFrom(v);
  }
  return vectors;
}

LinearMap RoundMap::Map(Op op, double omega) {
  return [this, op, omega](const Vector& v) { return Apply(op, omega, {v}).front(); };
}

// A complex B is taken as a real map of twice the size, which has the same moduli.
Columns RoundMap::Matrix(double omega) {
  const size_t length = session_.system().length();
  Columns identity(length, Vector(length));
  for (size_t j = 0; j < length; ++j) identity[j][j] = 1;
  return Apply(KaczmarzRound::kOp, omega, std::move(identity));
}

// The change that a round makes to any vector lies in the range of A*.
const Vector& RoundMap::Start() {
  if (start_.empty()) {
    Random random(1);
    Vector v(session_.system().length());
    for (double& value : v) value = random.Normal();
    if (null_space_.basis) null_space_.basis->RemoveFrom(v);
    start_ = null_space_.basis ? v : Difference(Map(KaczmarzRound::kOp, 1)(v), v);
  }
  return start_;
}

// Without a basis of the null space, it shows as eigenvalues of 1.
Complex RoundMap::Leading(const std::vector<Complex>& eigenvalues) const {
  for (const Complex value : eigenvalues) {
    if (null_space_.basis || std::abs(value - 1.0) > kNullEigenvalue) return value;
  }
  return 0;
}

double RoundMap::LargestModulus(const LinearMap& map) {
  if (treesolve::Norm(Start()) == 0) return 0;  // The range of A* is empty.
  if (const auto largest = LargestEigenvalues(map, Start(), null_space_.basis ? 1 : 4)) {
    if (const double modulus = std::abs(Leading(*largest)); modulus > 0) return modulus;
  }
  // Many eigenvalues of nearly one modulus defeat Arnoldi, but they set the growth of any vector.
  constexpr int kRounds = 200;
  Vector v = Start();
  double log_growth = 0;
  for (int round = -kRounds; round < kRounds; ++round) {
    Scale(1 / treesolve::Norm(v), v);
    v = map(v);
    const double growth = treesolve::Norm(v);
    if (growth < kAnnihilated) return 0;
    if (round >= 0) log_growth += std::log(growth);
  }
  is_rough_ = true;
  return std::exp(log_growth / kRounds);
}

double RoundMap::Radius(double omega) {
  if (is_dense()) return std::abs(Leading(Eigenvalues(Matrix(omega))));
  return LargestModulus(Map(KaczmarzRound::kOp, omega));
}

// The square root of the largest eigenvalue of B*B.
double RoundMap::Norm(double omega) {
  if (!is_dense()) {
    const LinearMap forward = Map(KaczmarzRound::kOp, omega);
    const LinearMap adjoint = Map(KaczmarzRound::kAdjoint, omega);
    return std::sqrt(LargestModulus([&](const Vector& v) { return adjoint(forward(v)); }));
  }
  const Columns matrix = Matrix(omega);
  Columns gram(matrix.size());
  for (size_t j = 0; j < matrix.size(); ++j) {
    for (const Vector& column : matrix) gram[j].push_back(Dot(column, matrix[j]));
    if (!AllFinite(gram[j])) throw Halt{Halt::Cause::kOverflow};
  }
  return std::sqrt(std::abs(Leading(Eigenvalues(gram))));
}

Complex RoundMap::LeadingRitzValue(double omega, int rounds) {
  return Leading(RitzValues(Map(KaczmarzRound::kOp, omega), Start(), rounds));
}

}  // namespace treesolve
