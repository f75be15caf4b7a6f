#include "common/io/equations_file.h"

#include <fmt/core.h>

#include <utility>

#include "common/io/coefficients.h"
#include "common/io/csv_equations.h"
#include "common/io/csv_table.h"
#include "common/io/file_name.h"
#include "common/io/market_header.h"
#include "common/io/market_reader.h"
#include "common/io/text_file.h"

namespace treesolve {
namespace {

constexpr std::string_view kHowToGiveRhs = "give it with --rhs, or with 'rhs' in the network file";

Equations ReadMarketEquations(TextFile& file, const std::filesystem::path& rhs) {
  if (rhs.empty()) {
    throw file.Bad(
        fmt::format("a Matrix Market matrix needs a right-hand side; {}", kHowToGiveRhs));
  }
  TextFile rhs_file(rhs);
  SparseMatrix matrix = ReadMarketMatrix(file);
  Equations equations;
  equations.readings = ReadMarketVector(rhs_file, matrix.height());
  SetNumberedCoefficients(std::move(matrix), equations);
  return equations;
}

Equations ReadCsvEquations(TextFile& file, const std::filesystem::path& rhs) {
  CsvTable table(file, {{"b"}, {"id", "unknown", "coefficient"}});
  if (!table.Find("id") || !table.Find("unknown") || !table.Find("coefficient")) {
    if (rhs.empty()) return ReadWideEquations(table);
    throw table.Bad("the readings are in column 'b' here, so the file takes no right-hand side");
  }
  if (rhs.empty()) {
    throw table.Bad(fmt::format(
        "the long form needs a second file with the columns 'id' and 'b'; {}", kHowToGiveRhs));
  }
  TextFile rhs_file(rhs);
  CsvTable readings(rhs_file, {{"id", "b"}});
  return ReadLongEquations(table, readings);
}

}  // namespace

Equations ReadEquations(const std::filesystem::path& equations, const std::filesystem::path& rhs) {
  TextFile file(equations);
  if (HasMarketBanner(file) || HasMarketName(equations)) return ReadMarketEquations(file, rhs);
  return ReadCsvEquations(file, rhs);
}

}  // namespace treesolve
