// Whatever the order and the kernel, R*R and the remainder add up to the normal equations.

#include "node/linalg/gram/gram_elimination.h"

#include <gtest/gtest.h>

#include <set>

#include "common/base/random.h"

namespace treesolve {
namespace {

using Square = std::vector<std::vector<long double>>;

void AddOuter(std::span<const int32_t> columns, const double* row, double weight, Square& sum) {
  for (size_t i = 0; i < columns.size(); ++i) {
    for (size_t j = 0; j < columns.size(); ++j) {
      sum[columns[i]][columns[j]] += static_cast<long double>(weight * weight) * row[i] * row[j];
    }
  }
}

Square SumOfParts(const Elimination<double>& elimination, size_t width) {
  Square sum(width, std::vector<long double>(width));
  for (const Block<double>& block : elimination.factor.blocks) {
    const double* row = block.values.data();
    for (const int32_t lead : block.leads) {
      const auto columns = std::span(block.columns).subspan(lead);
      AddOuter(columns, row, 1, sum);
      row += columns.size() + 1;
    }
  }
  for (const Block<double>& block : elimination.remainder) {
    const double* value = block.values.data();
    if (!block.leads.empty()) AddOuter(block.columns, value, 1, sum);
    for (size_t j = 0; block.leads.empty() && j < block.columns.size(); ++j) {
      for (size_t i = j; i < block.columns.size(); ++i, ++value) {
        sum[block.columns[i]][block.columns[j]] += *value;
        if (i != j) sum[block.columns[j]][block.columns[i]] += *value;
      }
    }
  }
  return sum;
}

struct Trial {
  Rows<double> rows;
  std::vector<bool> kept;
  Square normal;

  Trial(int width, int per_row, int kept_in_ten, Random& random)
      : normal(width, std::vector<long double>(width)) {
    rows.width = width;
    for (int i = 0; i < 3 * width; ++i) {
      std::set<int32_t> columns{i % width};
      while (std::ssize(columns) < per_row) columns.insert(random.Below(width));
      for (const int32_t j : columns) {
        rows.columns.push_back(j);
        rows.values.push_back(random.Normal());
      }
      rows.FinishRow(0, 0.5 + random.Uniform());
      AddOuter(rows.ColumnsOf(i), &rows.values[rows.start[i]], rows.weights[i], normal);
    }
    for (int j = 0; j < width; ++j) kept.push_back(random.Below(10) < kept_in_ten);
  }

  GramElimination Run(const Budget& budget = {HUGE_VAL, HUGE_VAL}) const {
    std::vector<double> diagonal(kept.size());
    for (size_t j = 0; j < kept.size(); ++j) diagonal[j] = static_cast<double>(normal[j][j]);
    return EliminateGram({rows, {}, 0, kept, diagonal, budget, [] {}});
  }
};

// The widths lie on both sides of a panel, and the rows on both sides of the widest clique.
TEST(GramElimination, ItsPartsAddUpToTheNormalEquations) {
  Random random(1);
  for (const auto& [width, per_row] :
       {std::pair{6, 2}, {40, 3}, {127, 9}, {130, 30}, {300, 2}, {300, 6}, {210, 205}}) {
    for (const int kept_in_ten : {0, 3, 10}) {
      const Trial trial(width, per_row, kept_in_ten, random);
      const auto [result, elimination] = trial.Run();
      ASSERT_EQ(result, GramElimination::Result::kDone);
      for (const Block<double>& block : elimination.remainder) {
        for (const int32_t j : block.columns) ASSERT_TRUE(trial.kept[j]);
      }
      const Square sum = SumOfParts(elimination, width);
      long double worst = 0;
      for (int i = 0; i < width; ++i) {
        for (int j = 0; j < width; ++j) {
          worst = std::max(worst, std::abs(sum[i][j] - trial.normal[i][j]) /
                                      std::sqrt(trial.normal[i][i] * trial.normal[j][j]));
        }
      }
      EXPECT_LT(worst, 1e-14) << width << " columns, " << per_row << " in a row";
    }
  }
}

TEST(GramElimination, PassesOnRowsWhereTheirTriangleIsLarger) {
  Random random(2);
  EXPECT_EQ(Trial(300, 6, 10, random).Run().elimination.remainder.size(), 900);
  EXPECT_EQ(Trial(20, 6, 10, random).Run().elimination.remainder.size(), 1);
}

TEST(GramElimination, DeclinesWhatIsPastItsBudget) {
  Random random(3);
  EXPECT_EQ(Trial(130, 30, 0, random).Run({HUGE_VAL, 1000}).result,
            GramElimination::Result::kOverBudget);
}

TEST(GramElimination, GivesUpOnColumnsThatDependOnEachOther) {
  Random random(4);
  Trial trial(20, 20, 0, random);
  for (size_t k = 0; k < trial.rows.values.size(); k += 20) {
    trial.rows.values[k] = trial.rows.values[k + 1];
  }
  EXPECT_EQ(trial.Run().result, GramElimination::Result::kNearlySingular);
}

}  // namespace
}  // namespace treesolve
