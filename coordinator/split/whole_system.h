#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "common/io/row_labels.h"
#include "common/io/sparse_matrix.h"
#include "common/model/equations.h"

namespace treesolve {

// The contents of one node's files. Those that it does not need are empty.
struct NodeTexts {
  bool is_market = false;
  std::string equations;
  std::string rhs;
  std::string correlations;
};

// A whole system in the order of its file, with the rows that are not in use. Any of its rows can
// be written in the form in which they came.
class WholeSystem {
 public:
  // Takes what ReadEquations does.
  WholeSystem(const std::filesystem::path& equations, const std::filesystem::path& rhs,
              const std::filesystem::path& correlations, RowLabels* labels);

  const SparseMatrix& matrix() const { return matrix_; }
  // Both are empty for Matrix Market. A row that had no id has its number in the file.
  const std::vector<std::string>& unknowns() const { return unknowns_; }
  const std::vector<std::string>& ids() const { return ids_; }
  const std::vector<Correlation>& correlations() const { return correlations_; }
  // The rows of each correlation.
  const std::vector<std::pair<int32_t, int32_t>>& correlated() const { return correlated_; }

  // `pairs` are positions among the correlations. One node must declare the unknowns that no row
  // mentions, or they would be lost.
  NodeTexts Format(std::span<const int32_t> rows, std::span<const size_t> pairs,
                   bool declares_unused) const;

 private:
  enum class Form { kMarket, kWide, kLong };

  void Flatten(const Equations& equations);
  NodeTexts FormatMarket(std::span<const int32_t> rows) const;
  std::string FormatWide(std::span<const int32_t> rows, std::vector<int32_t> columns) const;
  NodeTexts FormatLong(std::span<const int32_t> rows, std::span<const int32_t> unused) const;

  Form form_ = Form::kMarket;
  SparseMatrix matrix_;
  Scalars readings_;  // NaN where there is none.
  std::vector<std::optional<StatedSigma>> sigmas_;
  std::vector<std::string> unknowns_;
  std::vector<std::string> ids_;
  std::vector<Correlation> correlations_;
  std::vector<std::pair<int32_t, int32_t>> correlated_;
};

}  // namespace treesolve
