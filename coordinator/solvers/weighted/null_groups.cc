#include "coordinator/solvers/weighted/null_groups.h"

#include "common/base/disjoint_sets.h"

namespace treesolve {

NullGroups::NullGroups(const std::vector<int32_t>& free, const std::vector<Entry>& entries,
                       size_t unknowns, bool is_complex)
    : is_complex_(is_complex) {
  DisjointSets sets(unknowns);
  std::vector<bool> moves(unknowns);
  std::vector<bool> is_free(unknowns);
  for (const int32_t j : free) moves[j] = is_free[j] = true;
  for (const Entry& entry : entries) {
    moves[entry.unknown] = true;
    sets.Join(entry.unknown, free[entry.vector]);
  }
  std::vector<size_t> group_of(unknowns);
  std::vector<int32_t> place(unknowns);
  for (size_t j = 0; j < unknowns; ++j) {
    if (!moves[j]) continue;
    if (sets.Find(j) == j) {
      group_of[j] = groups_.size();
      groups_.emplace_back();
      is_free_.emplace_back();
    }
    NullGroup& group = groups_[group_of[j] = group_of[sets.Find(j)]];
    place[j] = static_cast<int32_t>(group.unknowns.size());
    group.unknowns.push_back(static_cast<int32_t>(j));
    group.dimension += is_free[j] ? 1 : 0;
    is_free_[group_of[j]].push_back(is_free[j]);
  }
  entries_.resize(groups_.size());
  for (const auto& [unknown, vector, value] : entries) {
    entries_[group_of[unknown]].push_back({place[unknown], place[free[vector]], value});
  }
}

// If the columns of [B; I] span the null space, those of [I; −B*] span its complement.
std::optional<OrthonormalBasis> NullGroups::Orthonormal(size_t group, bool of_complement) const {
  constexpr double kMostValues = 2e7;
  constexpr double kMostOperations = 2e9;  // Some seconds of Gram-Schmidt.
  if (!has_basis_) return std::nullopt;
  const std::vector<bool>& is_free = is_free_[group];
  const size_t width = is_complex_ ? 2 : 1;
  const auto count =
      static_cast<double>(std::count(is_free.begin(), is_free.end(), !of_complement));
  const double values = count * static_cast<double>(is_free.size() * width);
  if (values > kMostValues || values * count > kMostOperations) return std::nullopt;

  std::vector<Vector> vectors(is_free.size());
  for (size_t j = 0; j < is_free.size(); ++j) {
    if (is_free[j] == of_complement) continue;
    vectors[j].resize(is_free.size() * width);
    vectors[j][j * width] = 1;
  }
  for (const auto& [pivot, free, value] : entries_[group]) {
    Vector& vector = vectors[of_complement ? pivot : free];
    if (vector.empty()) continue;
    const size_t at = (of_complement ? free : pivot) * width;
    vector[at] = of_complement ? -value.real() : value.real();
    if (is_complex_) vector[at + 1] = value.imag();
  }
  OrthonormalBasis basis(is_complex_);
  for (Vector& v : vectors) {
    if (v.empty()) continue;
    basis.Orthogonalise(v);
    if (!(Norm(v) > 0)) return std::nullopt;
    basis.Add(v);
    v = Vector();
  }
  return basis;
}

std::optional<Vector> NullGroups::NullPart(const Vector& v) const {
  const size_t width = is_complex_ ? 2 : 1;
  Vector part(v.size());
  for (size_t g = 0; g < groups_.size(); ++g) {
    const auto& [unknowns, dimension] = groups_[g];
    const bool by_complement = 2 * dimension > std::ssize(unknowns);
    const std::optional<OrthonormalBasis> basis = Orthonormal(g, by_complement);
    if (!basis) return std::nullopt;
    Vector given;
    for (const int32_t j : unknowns)
      given.insert(given.end(), &v[j * width], &v[j * width] + width);
    Vector rest = given;
    for (int pass = 0; pass < 2; ++pass) basis->RemoveFrom(rest);
    if (!by_complement) rest = Difference(given, rest);
    for (size_t k = 0; k < rest.size(); ++k)
      part[unknowns[k / width] * width + k % width] = rest[k];
  }
  return part;
}

}  // namespace treesolve
