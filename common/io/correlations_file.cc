#include "common/io/correlations_file.h"

#include <fmt/core.h>

#include "common/base/limits.h"
#include "common/io/csv_table.h"
#include "common/io/set_correlations.h"

namespace treesolve {

void CorrelationsFile::ApplyTo(Equations& equations) const {
  SetCorrelations(pairs, equations,
                  [&](size_t k) { return fmt::format("{}:{}: ", name, lines[k]); });
}

CorrelationsFile ReadCorrelations(const std::filesystem::path& path) {
  const RequiredColumns columns{"id", "other", "correlation"};
  TextFile text(path);
  CsvTable table(text, {columns});
  table.UseOnly(columns);
  const size_t id = table.Require("id");
  const size_t other = table.Require("other");
  const size_t correlation = table.Require("correlation");

  CorrelationsFile file{.name = table.file(), .pairs = {}, .lines = {}};
  while (table.Next()) {
    for (const size_t column : {id, other, correlation}) table.RequireCell(column);
    if (std::ssize(file.pairs) == kMaxRowsInFile) {
      throw table.Bad(fmt::format("there are more rows than the limit of {}", kMaxRowsInFile));
    }
    const Complex value = table.Number(correlation);
    if (value.imag() != 0) throw table.BadCell(correlation, "is not a real number");
    file.pairs.push_back(
        {std::string(table.Name(id)), std::string(table.Name(other)), value.real()});
    file.lines.push_back(table.line());
  }
  return file;
}

}  // namespace treesolve
