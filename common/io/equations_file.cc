#include "common/io/equations_file.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/vectors.h"
#include "common/io/coefficients.h"
#include "common/io/correlations_file.h"
#include "common/io/csv_equations.h"
#include "common/io/csv_table.h"
#include "common/io/market_header.h"
#include "common/io/market_reader.h"
#include "common/io/memory_guard.h"
#include "common/io/text_file.h"
#include "common/io/warning.h"
#include "common/model/sigmas.h"

namespace treesolve {
namespace {

constexpr std::string_view kHowToGiveRhs =
    "give it with --rhs, with 'rhs' in the network file, or as the second file of treesolve split";

// Moves the rows whose readings are NaN from the matrix to those that wait.
void SetAsideMissingRows(SparseMatrix& matrix, Equations& equations) {
  const SparseMatrix all = std::exchange(matrix, {});
  const Scalars readings = std::exchange(equations.readings, {});
  matrix.width = all.width;
  for (int64_t i = 0; i < all.height(); ++i) {
    if (IsMissing(readings[i])) {
      WaitingRow& row = equations.waiting.emplace_back();
      row.position = matrix.height();
      for (int64_t k = all.row_start[i]; k < all.row_start[i + 1]; ++k) {
        row.unknowns.push_back(std::to_string(all.columns[k] + 1));
        row.coefficients.push_back(all.values[k]);
      }
      continue;
    }
    for (int64_t k = all.row_start[i]; k < all.row_start[i + 1]; ++k) {
      matrix.columns.push_back(all.columns[k]);
      matrix.values.push_back(all.values[k]);
    }
    matrix.row_start.push_back(std::ssize(matrix.columns));
    equations.readings.push_back(readings[i]);
  }
}

Equations ReadMarketEquations(TextFile& file, const std::filesystem::path& rhs) {
  if (rhs.empty()) {
    throw file.Bad(
        fmt::format("a Matrix Market matrix needs a right-hand side; {}", kHowToGiveRhs));
  }
  TextFile rhs_file(rhs);
  SparseMatrix matrix = ReadMarketMatrix(file);
  Equations equations;
  equations.readings = ReadMarketVector(rhs_file, matrix.height());
  if (!AllFinite(equations.readings.real)) SetAsideMissingRows(matrix, equations);
  SetNumberedCoefficients(std::move(matrix), equations);
  return equations;
}

Equations ReadCsvEquations(TextFile& file, const std::filesystem::path& rhs, RowLabels* labels) {
  CsvTable table(file, {{"b"}, {"id", "unknown", "coefficient"}});
  const bool is_long = table.Find("unknown") && table.Find("coefficient");
  if (!is_long || (!table.Find("id") && table.Find("b"))) {
    table.Require("b");
    if (rhs.empty()) return ReadWideEquations(table, labels);
    throw table.Bad("the readings are in column 'b' here, so the file takes no right-hand side");
  }
  table.Require("id");
  if (rhs.empty()) {
    throw table.Bad(fmt::format(
        "the long form needs a second file with the columns 'id' and 'b'; {}", kHowToGiveRhs));
  }
  TextFile rhs_file(rhs);
  CsvTable readings(rhs_file, {{"id", "b"}});
  readings.Require("id");
  readings.Require("b");
  return ReadLongEquations(table, readings, labels);
}

}  // namespace

Equations ReadEquations(const std::filesystem::path& equations, const std::filesystem::path& rhs,
                        const std::filesystem::path& correlations) {
  return ReadWithinMemory({equations, rhs, correlations}, [&] {
    TextFile file(equations);
    return ReadEquations(file, rhs, correlations, nullptr);
  });
}

Equations ReadEquations(TextFile& file, const std::filesystem::path& rhs,
                        const std::filesystem::path& correlations, RowLabels* labels) {
  const WarningRecord record;
  const bool is_market = IsMarketFile(file);
  if (is_market && labels != nullptr) {
    throw file.Bad("Matrix Market has no column to name the nodes by; use --nodes");
  }
  Equations read = is_market ? ReadMarketEquations(file, rhs) : ReadCsvEquations(file, rhs, labels);
  if (!correlations.empty()) ReadCorrelations(correlations).ApplyTo(read);
  read.notes.doubts = record.Warnings();
  std::erase(read.notes.doubts, read.notes.empty_readings);
  return read;
}

}  // namespace treesolve
