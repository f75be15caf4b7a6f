#include "common/io/sparse_matrix.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <utility>

namespace treesolve {
namespace {

using Sums = std::map<std::pair<int64_t, int32_t>, Complex>;

TEST(SparseMatrix, HoldsTheSumsInOrderAtAnyHeight) {
  std::mt19937 random(1);
  for (const int height : {0, 1, 300, 8192, 100'001}) {
    EntryList entries;
    Sums sums;
    for (int k = 0; k < std::min(5 * height, 20'000); ++k) {
      const int row = k == 0 ? height - 1 : static_cast<int>(random() % height);
      const int column = static_cast<int>(random() % 3);
      const double real = std::normal_distribution()(random);
      const Complex value(real, k % 2);
      entries.Add(row, column, value);
      sums[{row, column}] += value;
    }
    const SparseMatrix matrix = Compress(std::move(entries), height, 3);
    ASSERT_EQ(matrix.height(), height);
    std::vector<Sums::value_type> stored;
    for (int64_t i = 0; i < height; ++i) {
      for (int64_t k = matrix.row_start[i]; k < matrix.row_start[i + 1]; ++k) {
        stored.push_back({{i, matrix.columns[k]}, matrix.values[k]});
      }
    }
    EXPECT_TRUE(std::ranges::equal(stored, sums)) << height;
  }
}

}  // namespace
}  // namespace treesolve
