// The input is a letter that picks the reader, a file, and after a '|' perhaps a second file.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "common/base/error.h"
#include "common/io/changes_file.h"
#include "common/io/equations_file.h"
#include "common/io/vector_file.h"
#include "common/model/correlations.h"
#include "coordinator/split/whole_system.h"
#include "node/store/edit/apply_changes.h"
#include "tests/fuzz/fuzzing.h"

namespace treesolve {
namespace {

void Check(const Scalars& scalars, size_t size) {
  const auto finite = [](double value) { return std::isfinite(value); };
  Require(scalars.real.size() == size, "one value for each place");
  Require(scalars.imag.empty() || scalars.imag.size() == size, "all imaginary parts or none");
  Require(std::ranges::all_of(scalars.real, finite) && std::ranges::all_of(scalars.imag, finite),
          "values are finite");
}

void Check(const Equations& equations) {
  Check(equations.coefficients, equations.columns.size());
  Check(equations.readings, equations.rows());
  Require(std::ranges::is_sorted(equations.row_start) &&
              static_cast<size_t>(equations.row_start.back()) == equations.columns.size(),
          "the rows cover the entries");
  for (const int32_t column : equations.columns) {
    Require(column >= 0 && column < std::ssize(equations.unknowns), "a column is an unknown's");
  }
  for (const CorrelatedGroup& group : CorrelatedGroups(equations)) {
    for (const int32_t row : group.rows) {
      Require(equations.sigma(row) > 0, "a correlated row has a sigma");
    }
  }
}

// What split writes for a node with every row must read back as the same rows.
void CheckRewritten(const WholeSystem& table, const InputFolder& folder) {
  std::vector<int32_t> rows(table.matrix().height());
  if (rows.empty() || table.ids().empty() || FindOverflowedRow(table.matrix())) return;
  std::iota(rows.begin(), rows.end(), 0);
  const NodeTexts texts = table.Format(rows, {}, true);
  try {
    const WholeSystem again(folder.Write("c.csv", texts.equations),
                            texts.rhs.empty() ? "" : folder.Write("d.csv", texts.rhs), {}, nullptr);
    Require(again.ids() == table.ids() && again.unknowns().size() == table.unknowns().size() &&
                again.matrix().row_start == table.matrix().row_start,
            "the rows read back as they were written");
  } catch (const Error& error) {
    Require(false, error.what());
  }
}

void Read(char reader, std::string_view first, std::string_view second) {
  static const InputFolder folder;
  switch (reader) {
    case 'c':
      return Check(ReadEquations(folder.Write("a.csv", first), {}));
    case 'l':
      return Check(ReadEquations(folder.Write("a.csv", first), folder.Write("b.csv", second)));
    case 's':
      return CheckRewritten({folder.Write("a.csv", first), {}, {}, nullptr}, folder);
    case 't':
      return CheckRewritten(
          {folder.Write("a.csv", first), folder.Write("b.csv", second), {}, nullptr}, folder);
    case 'u':
      return Check(ApplyChanges(ReadEquations(folder.Write("a.csv", first), {}),
                                ReadChanges(folder.Write("b.csv", second)))
                       .equations);
    case 'r':
      return Check(ReadEquations(folder.Write("a.csv", first), {}, folder.Write("b.csv", second)));
    case 'm':
      return Check(ReadEquations(folder.Write("a.mtx", first), folder.Write("b.mtx", second)));
    default:
      const NamedVector x = ReadVector(folder.Write(reader == 'v' ? "x.csv" : "x.mtx", first));
      Check(x.values, x.values.real.size());
  }
}

}  // namespace
}  // namespace treesolve

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const std::string_view files(reinterpret_cast<const char*>(data) + 1, size - 1);
  const size_t bar = files.rfind('|');
  try {
    treesolve::Read(static_cast<char>(data[0]), files.substr(0, bar), files.substr(bar + 1));
  } catch (const treesolve::Error&) {
  }
  return 0;
}
