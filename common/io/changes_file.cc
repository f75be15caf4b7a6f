#include "common/io/changes_file.h"

#include <fmt/core.h>

#include "common/base/limits.h"
#include "common/io/csv_table.h"
#include "common/io/memory_guard.h"
#include "common/io/reading_columns.h"
#include "common/io/unknown_columns.h"

namespace treesolve {
namespace {

// An update cannot be taken back as an edit of a file can. So a column that is named like a time or
// a row's number does not become a new unknown.
void PassOverBookkeeping(CsvColumns& columns, const ReadingColumns& readings) {
  for (size_t i = 0; i < columns.names().size(); ++i) {
    if (readings.Includes(i) || columns.role(i) != CsvColumns::Role::kNumbers) continue;
    const std::string& name = columns.names()[i];
    const Suspicion suspicion = SuspicionOfName(name);
    const bool is_bookkeeping =
        suspicion == Suspicion::kTimestamp || suspicion == Suspicion::kRowIndex;
    if (is_bookkeeping && !columns.is_unknown(i)) {
      columns.PassOver(i, fmt::format(", since it looks like {} and the node has no such unknown",
                                      Describe(suspicion)));
    }
  }
}

RowChanges Read(const std::filesystem::path& path, const IsUnknown& is_unknown) {
  TextFile file(path);
  CsvTable table(file, {{"id", "b"}, {"id"}}, is_unknown);
  table.Require("id");
  if (table.Find("unknown") && table.Find("coefficient")) {
    throw table.Bad("an update takes one column for each unknown, not the long form");
  }
  if (table.columns().names().size() == 3 && table.Find("other") && table.Find("correlation")) {
    throw table.Bad("this is a list of correlations; push it with --correlations");
  }
  ReadingColumns readings(table);
  PassOverBookkeeping(table.columns(), readings);
  UnknownColumns unknowns(table, readings);
  RowChanges changes;
  changes.unknowns = unknowns.names();
  if (!table.Find("b") && !table.Find("sigma") && changes.unknowns.empty()) {
    throw table.Bad("the header gives nothing to change; add a column 'b' for the readings");
  }

  while (table.Next()) {
    RowChange row;
    row.id = readings.TakeId({.line = table.line()});
    if (row.id.empty()) throw table.Bad("the row has no id, so it cannot be matched");
    if (readings.SkipsRow()) continue;
    if (std::ssize(changes.rows) == kMaxRowsInMessage) {
      throw table.Bad(fmt::format("an update may have {} rows at most", kMaxRowsInMessage));
    }
    row.reading = readings.Reading();
    if (const std::optional<StatedSigma> sigma = readings.Sigma()) {
      row.sigma = sigma->fixed;
      row.sigma_percent = sigma->percent;
    }
    for (size_t j = 0; j < changes.unknowns.size(); ++j) {
      const Complex value = unknowns.Coefficient(j);
      if (unknowns.IsEmpty(j)) continue;
      // One zero is enough to say that the row's coefficients are given.
      if (value == 0.0 && !row.columns.empty()) continue;
      row.columns.push_back(static_cast<int32_t>(j));
      row.coefficients.push_back(value);
    }
    changes.rows.push_back(std::move(row));
  }
  unknowns.WarnOfDoubts();
  readings.WarnOfSkippedRows();
  return changes;
}

}  // namespace

RowChanges ReadChanges(const std::filesystem::path& path, const IsUnknown& is_unknown) {
  return ReadWithinMemory({path}, [&] { return Read(path, is_unknown); });
}

}  // namespace treesolve
