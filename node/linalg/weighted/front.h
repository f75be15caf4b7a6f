#pragma once

#include <functional>

#include "node/linalg/weighted/row_block.h"
#include "node/linalg/weighted/row_operations.h"

namespace treesolve {

// Dense elimination among rows whose weights may differ without limit, up to infinite. The heaviest
// row is the pivot's, and a column waits while it is small within its rows: Cox and Higham show
// that each row then keeps its digits.
template <typename S>
class WeightedFront {
 public:
  // `is_exact` is by slot. The operations are appended to `operations`.
  WeightedFront(RowBlock<S> rows, const std::vector<bool>& is_exact, RowOperations<S>& operations,
                const std::function<void()>& checkpoint);

  struct Result {
    RowBlock<S> factor;           // Rows of R, over all the columns.
    std::vector<int32_t> pivots;  // The position of each row's pivot. It has zeros before that.
    RowBlock<S> rest;             // A triangle over the columns that are neither pivots nor free.
    std::vector<int32_t> free;    // Columns that depend on the pivots.
    double weakest_pivot = 1;     // The least of the pivots, each relative to its terms.
  };

  // Eliminates the first `candidates` columns, but for any that it delays. The rows that are in
  // neither block of the result have become zero.
  Result Eliminate(size_t candidates, bool may_delay) &&;

 private:
  struct Pivot {
    size_t row = 0;
    // About the largest entry of its row of R, relative to it. 0 if there is none.
    double growth = 0;
    double norm2 = 0;  // Of the entries of finite weight that are more than rounding.
  };

  S* Values(size_t row) { return &rows_.values[row * width_]; }
  double* Sizes2(size_t row) { return &rows_.sizes2[row * width_]; }
  bool IsExact(size_t row) const { return is_exact_[rows_.slots[row]]; }
  bool IsSignificant(size_t row, size_t column);

  void Reduce(size_t end, double most_growth, Result* result);
  Pivot Examine(size_t column);
  void SwapColumns(size_t a, size_t b);
  void SwapRows(size_t a, size_t b);
  void DropRounding(const Pivot& pivot);
  void Reflect();
  void Subtract();
  void FinishColumn();
  void MeasureRow(size_t row);
  RowBlock<S> Extract(size_t first_row, size_t last_row, size_t first_column);

  RowBlock<S> rows_;
  const size_t width_;
  const std::vector<bool>& is_exact_;
  RowOperations<S>& operations_;
  const std::function<void()>& checkpoint_;
  size_t row_ = 0;  // The rows and columns before these are done.
  size_t column_ = 0;
  std::vector<double> row_sizes_;
};

}  // namespace treesolve
