#include "common/io/sparse_matrix.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>
#include <utility>

#include "common/io/number.h"

namespace treesolve {
namespace {

// One pass of a counting sort, which keeps the order within each row.
template <typename T>
std::vector<T> GroupByRow(std::vector<T> items, const std::vector<int32_t>& rows,
                          const std::vector<int64_t>& row_start) {
  if (items.empty() || std::ranges::is_sorted(rows)) return items;
  std::vector<int64_t> next = row_start;
  std::vector<T> grouped(items.size());
  for (size_t i = 0; i < items.size(); ++i) grouped[next[rows[i]]++] = items[i];
  return grouped;
}

// Sorts each row and merges its repeats, in place: a row only ever moves towards the front.
void MergeRepeats(SparseMatrix& matrix) {
  struct Entry {
    int32_t column;
    int64_t order;
    Complex value;
  };
  std::vector<Entry> row;
  Scalars& values = matrix.values;
  int64_t kept = 0;
  for (int64_t i = 0; i < matrix.height(); ++i) {
    row.clear();
    for (int64_t k = matrix.row_start[i]; k < matrix.row_start[i + 1]; ++k) {
      row.push_back({matrix.columns[k], k, values[k]});
    }
    std::ranges::sort(row, {}, [](const Entry& e) { return std::pair(e.column, e.order); });
    matrix.row_start[i] = kept;
    for (auto entry = row.begin(); entry != row.end();) {
      const int32_t column = entry->column;
      Complex sum = 0;
      for (; entry != row.end() && entry->column == column; ++entry) sum += entry->value;
      if (sum == 0.0) continue;
      matrix.columns[kept] = column;
      values.real[kept] = sum.real();
      if (values.is_complex()) values.imag[kept] = sum.imag();
      ++kept;
    }
  }
  matrix.row_start.back() = kept;
  matrix.columns.resize(kept);
  values.real.resize(kept);
  if (values.is_complex()) values.imag.resize(kept);
  if (std::ranges::all_of(values.imag, [](double part) { return part == 0; })) values.imag.clear();
}

bool ColumnsAscend(const SparseMatrix& matrix) {
  for (int64_t i = 0; i < matrix.height(); ++i) {
    const std::span row(matrix.columns.begin() + matrix.row_start[i],
                        matrix.columns.begin() + matrix.row_start[i + 1]);
    if (std::ranges::adjacent_find(row, std::greater_equal()) != row.end()) return false;
  }
  return true;
}

}  // namespace

SparseMatrix Compress(EntryList entries, int64_t height, int64_t width) {
  SparseMatrix matrix;
  matrix.width = width;
  std::vector<int64_t>& row_start = matrix.row_start;
  row_start.assign(height + 1, 0);
  for (const int32_t row : entries.rows) ++row_start[row + 1];
  std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());

  matrix.columns = GroupByRow(std::move(entries.columns), entries.rows, row_start);
  matrix.values.real = GroupByRow(std::move(entries.values.real), entries.rows, row_start);
  matrix.values.imag = GroupByRow(std::move(entries.values.imag), entries.rows, row_start);
  if (!ColumnsAscend(matrix)) MergeRepeats(matrix);
  return matrix;
}

std::optional<int64_t> FindOverflowedRow(const SparseMatrix& matrix) {
  for (int64_t i = 0; i < matrix.height(); ++i) {
    for (int64_t k = matrix.row_start[i]; k < matrix.row_start[i + 1]; ++k) {
      if (!IsFinite(matrix.values[k])) return i;
    }
  }
  return std::nullopt;
}

}  // namespace treesolve
