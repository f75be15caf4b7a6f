#include "coordinator/solvers/qr/null_space.h"

#include "common/base/error.h"
#include "common/rounds/complete.h"
#include "common/rounds/factor.h"

namespace treesolve {

std::optional<OrthonormalBasis> NullBasis(const System& system, TreeFactors& factors) {
  const auto count = static_cast<double>(factors.free().size());
  const double values = count * static_cast<double>(system.length());
  constexpr double kMostValues = 2e6;      // 16 MB in one message.
  constexpr double kMostOperations = 1e9;  // A second of Gram-Schmidt.
  if (values > kMostValues || values * count > kMostOperations) return std::nullopt;
  OrthonormalBasis basis(system.is_complex);
  if (count == 0) return basis;
  for (Vector& v : factors.NullVectors()) {
    basis.Orthogonalise(v);
    if (Norm(v) == 0) throw WrongAnswer(system.tree[0].name, "its null vectors are dependent");
    basis.Add(v);
  }
  return basis;
}

NullSpace FindNullSpace(Session& session, bool with_basis) {
  const System& system = session.system();
  if (system.NodeWithout({FactorRound::kOp, CompleteRound::kOp})) return {};
  auto factors = TreeFactors::Make(session, Vector(system.length()), 0, ModestBudget(system));
  if (!factors) return {};
  return {.dimension = std::ssize(factors->free()),
          .basis = with_basis ? NullBasis(system, *factors) : std::nullopt};
}

std::string DescribeNullSpace(const System& system, const NullSpace& null_space) {
  if (!null_space.dimension)
    return "the equations may have no unique solution (the rank is unknown)";
  const int64_t unknowns = std::ssize(system.reply.unknowns);
  return "the equations have no unique solution (rank " +
         std::to_string(unknowns - *null_space.dimension) + " for " + std::to_string(unknowns) +
         " unknowns)";
}

}  // namespace treesolve
