#include "common/io/csv_equations.h"

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/coefficients.h"
#include "common/io/name_lookup.h"
#include "common/io/reading_columns.h"
#include "common/io/similar_names.h"
#include "common/io/sparse_matrix.h"
#include "common/io/unknown_columns.h"

namespace treesolve {
namespace {

void AddToWaitingRow(const std::string& unknown, Complex value, WaitingRow& row) {
  row.unknowns.push_back(unknown);
  row.coefficients.push_back(value);
}

// The coefficients of the long form. They are read in batches, and each step is done for a whole
// batch before the next, so that the waits for memory overlap.
class LongForm {
 public:
  LongForm(CsvTable& table, const ReadingColumns& rows, Equations& equations)
      : table_(table),
        rows_(rows),
        equations_(equations),
        id_(table.Require("id")),
        unknown_(table.Require("unknown")),
        coefficient_(table.Require("coefficient")),
        listed_(equations.rows()) {}

  void Read() && {
    constexpr size_t kBatch = 32;
    std::vector<Line> batch(kBatch);
    for (size_t count = kBatch; count == kBatch;) {
      for (count = 0; count < kBatch && table_.Next(); ++count) Take(batch[count]);
      for (size_t i = 0; i < count; ++i) Locate(batch[i]);
      for (size_t i = 0; i < count; ++i) Add(batch[i]);
    }
    Finish();
  }

 private:
  struct Line {
    int64_t number = 0;
    std::string id;
    std::string unknown;
    uint64_t id_hash = 0;
    uint64_t unknown_hash = 0;
    Complex value;
    const ReadingColumns::Place* place = nullptr;
  };

  void Take(Line& line) {
    table_.RequireCell(id_);
    table_.RequireCell(unknown_);
    line.number = table_.line();
    line.id = table_.Name(id_);
    line.unknown = table_.Name(unknown_);
    line.id_hash = rows_.ids().Prefetch(line.id);
    line.unknown_hash = unknowns_.Prefetch(line.unknown);
    line.value = table_.Number(coefficient_);
  }

  void Locate(Line& line) const {
    const int32_t found = rows_.ids().Find(line.id, line.id_hash);
    if (found == NameLookup::kAbsent) {
      throw BadInput(
          table_.file(), line.number,
          fmt::format("{} in column {} has no row in {}; add one, with an empty reading "
                      "if there is none yet",
                      Quoted(line.id), Quoted(table_.columns().names()[id_]), rows_.file()));
    }
    line.place = &rows_.place(found);
    __builtin_prefetch(line.place);
  }

  void Add(const Line& line) {
    const int32_t column = unknowns_.Add(line.unknown, line.unknown_hash);
    if (column == kMaxUnknowns) {
      throw BadInput(table_.file(), line.number,
                     fmt::format("there are more unknowns than the limit of {}", kMaxUnknowns));
    }
    const int32_t row = line.place->row;
    if (line.place->waits)
      return AddToWaitingRow(line.unknown, line.value, equations_.waiting[row]);
    CheckScaled(table_.file(), line.number, line.place->sigma, line.value);
    entries_.Add(row, column, line.value);
    listed_[row] = true;
  }

  Error BadRow(size_t row, std::string_view cause) const {
    const std::string& id = equations_.ids[row];
    return BadInput(rows_.file(), rows_.place(rows_.ids().Find(id, rows_.ids().Prefetch(id))).line,
                    fmt::format("the id {} {} in {}", Quoted(id), cause, table_.file()));
  }

  void Finish() {
    for (size_t row = 0; row < listed_.size(); ++row) {
      if (!listed_[row]) throw BadRow(row, "has no coefficient");
    }
    std::vector<std::string> names = std::move(unknowns_).TakeNames();
    SparseMatrix matrix = Compress(std::move(entries_), std::ssize(listed_), std::ssize(names));
    if (const std::optional<int64_t> row = FindOverflowedRow(matrix)) {
      throw BadRow(*row, "has repeated coefficients that add up to infinity");
    }
    WarnOfSimilarNames(table_.file(), names);
    SetNamedCoefficients(std::move(matrix), std::move(names), equations_);
  }

  CsvTable& table_;
  const ReadingColumns& rows_;
  Equations& equations_;
  size_t id_;
  size_t unknown_;
  size_t coefficient_;
  NameLookup unknowns_;
  EntryList entries_;
  std::vector<bool> listed_;
};

}  // namespace

Equations ReadWideEquations(CsvTable& table, RowLabels* labels) {
  ReadingColumns readings(table, labels);
  UnknownColumns unknowns(table, readings);
  const std::vector<std::string>& names = unknowns.names();
  if (names.empty()) {
    throw table.Bad("the header names no unknown; give each unknown a column beside 'b'");
  }

  Equations equations;
  SparseMatrix matrix;
  matrix.width = std::ssize(names);
  while (table.Next()) {
    const bool kept = readings.AddRow(equations);
    for (size_t j = 0; j < names.size(); ++j) {
      const Complex value = unknowns.Coefficient(j);
      if (value == 0.0) continue;
      if (!kept) {
        AddToWaitingRow(names[j], value, equations.waiting.back());
        continue;
      }
      CheckScaled(table.file(), table.line(), equations.sigma(equations.rows() - 1), value);
      matrix.columns.push_back(static_cast<int32_t>(j));
      matrix.values.push_back(value);
    }
    if (kept) matrix.row_start.push_back(std::ssize(matrix.columns));
  }
  if (equations.rows() + equations.waiting.size() == 0) {
    table.columns().Warn("there are no rows below the header");
  }
  unknowns.WarnOfDoubts();
  equations.notes.empty_readings = readings.WarnOfSkippedRows();
  SetNamedCoefficients(std::move(matrix), names, equations);
  return equations;
}

Equations ReadLongEquations(CsvTable& coefficients, CsvTable& readings, RowLabels* labels) {
  ReadingColumns rows(readings, labels);
  coefficients.UseOnly({"id", "unknown", "coefficient"});
  readings.UseOnly({"id", "b", "sigma"});
  Equations equations;
  for (const size_t id = readings.Require("id"); readings.Next();) {
    readings.RequireCell(id);
    rows.AddRow(equations);
  }
  LongForm(coefficients, rows, equations).Read();
  equations.notes.empty_readings = rows.WarnOfSkippedRows();
  return equations;
}

}  // namespace treesolve
