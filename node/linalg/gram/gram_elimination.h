#pragma once

#include "node/linalg/elimination.h"

namespace treesolve {

// Part of a symmetric matrix among some columns: its lower triangle, column by column, or a row a
// that stands for a*a.
struct GramBlock {
  std::vector<int32_t> columns;
  bool is_row = false;
  std::span<const double> values;
};

// The normal equations of some rows, plus some blocks. Its Cholesky factor is the R of their QR, at
// a fraction of the cost, but its rounding errors are those of the square of the condition number.
struct GramInput {
  const Rows<double>& rows;
  std::vector<GramBlock> blocks;
  double damp2 = 0;  // Added to the diagonal at each pivot.
  const std::vector<bool>& kept;
  // For each column that is not kept: the diagonal of the whole matrix, before any elimination.
  std::span<const double> diagonal;
  Budget budget;
  std::function<void()> checkpoint;
};

struct GramElimination {
  enum class Result { kDone, kOverBudget, kNearlySingular };
  Result result = Result::kDone;
  // The blocks of its remainder are as in GramBlock, and only the rows among them have `leads`. R
  // has readings of 0.
  Elimination<double> elimination = {};
};

// Supernodal multifrontal Cholesky.
GramElimination EliminateGram(const GramInput& input);

}  // namespace treesolve
