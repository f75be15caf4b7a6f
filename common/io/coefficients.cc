#include "common/io/coefficients.h"

#include <utility>

namespace treesolve {
namespace {

// Closes up the empty columns, and tells `name` of each column, in order, whether it is mentioned.
template <typename Name>
void SetCoefficients(SparseMatrix matrix, Equations& equations, Name name) {
  std::vector<int32_t> position(matrix.width);
  for (const int32_t column : matrix.columns) position[column] = 1;
  int32_t kept = 0;
  for (int64_t column = 0; column < matrix.width; ++column) {
    const bool mentioned = position[column] != 0;
    name(column, mentioned);
    if (mentioned) position[column] = kept++;
  }
  if (kept < matrix.width) {
    for (int32_t& column : matrix.columns) column = position[column];
  }
  equations.row_start = std::move(matrix.row_start);
  equations.columns = std::move(matrix.columns);
  equations.coefficients = std::move(matrix.values);
}

}  // namespace

void SetNamedCoefficients(SparseMatrix matrix, std::vector<std::string> names,
                          Equations& equations) {
  SetCoefficients(std::move(matrix), equations, [&](int64_t column, bool mentioned) {
    if (names[column].empty()) return;
    (mentioned ? equations.unknowns : equations.unused).push_back(std::move(names[column]));
  });
}

void SetNumberedCoefficients(SparseMatrix matrix, Equations& equations) {
  equations.numbered = matrix.width;
  SetCoefficients(std::move(matrix), equations, [&](int64_t column, bool mentioned) {
    if (mentioned) equations.unknowns.push_back(std::to_string(column + 1));
  });
}

}  // namespace treesolve
