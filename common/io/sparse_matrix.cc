#include "common/io/sparse_matrix.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>
#include <span>
#include <utility>

#include "common/io/number.h"

namespace treesolve {
namespace {

// Where each band of 2^shift rows starts once the entries are in order, and where the last ends.
std::vector<int64_t> BandStarts(const std::vector<int32_t>& rows, int64_t height, int shift) {
  std::vector<int64_t> starts(((height - 1) >> shift) + 2);
  for (const int32_t row : rows) ++starts[(row >> shift) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

// A counting sort, which keeps the order within each band.
void SortIntoBands(EntryList& entries, int64_t height, int shift) {
  const std::vector<int64_t> starts = BandStarts(entries.rows, height, shift);
  const auto sort = [&]<typename T>(std::vector<T>& items) {
    std::vector<int64_t> next = starts;
    std::vector<T> sorted(items.size());
    for (size_t i = 0; i < items.size(); ++i) sorted[next[entries.rows[i] >> shift]++] = items[i];
    items = std::move(sorted);
  };
  sort(entries.values.real);
  sort(entries.values.imag);
  sort(entries.columns);
  sort(entries.rows);
}

void SortByRow(EntryList& entries, int64_t height) {
  if (std::ranges::is_sorted(entries.rows)) return;
  // Scattering straight to millions of rows misses the cache at every entry. A first pass into a
  // few hundred bands keeps the writes of both passes close together.
  constexpr int kBandBits = 8;
  const int shift = static_cast<int>(std::bit_width(static_cast<uint64_t>(height))) - kBandBits;
  if (shift > kBandBits / 2) SortIntoBands(entries, height, shift);
  SortIntoBands(entries, height, 0);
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
  SortByRow(entries, height);
  SparseMatrix matrix{.width = width,
                      .row_start = BandStarts(entries.rows, height, 0),
                      .columns = std::move(entries.columns),
                      .values = std::move(entries.values)};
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
