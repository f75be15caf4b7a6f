#include "common/io/reading_columns.h"

#include <fmt/core.h>

#include <utility>

#include "common/io/number.h"
#include "common/io/warning.h"
#include "common/limits.h"
#include "common/text.h"

namespace treesolve {

ReadingColumns::ReadingColumns(CsvTable& table)
    : table_(table),
      b_(table.Find("b").value()),
      sigma_(table.Find("sigma")),
      id_(table.Find("id")) {}

bool ReadingColumns::AddRow(Equations& equations) {
  const size_t row = equations.rows();
  if (row == kMaxRowsInFile) {
    throw table_.Bad(fmt::format("there are more rows than the limit of {}", kMaxRowsInFile));
  }
  const bool skip = table_.IsEmpty(b_);
  std::string id(id_ ? table_.Name(*id_) : "");
  if (!id.empty()) {
    const auto [earlier, added] = ids_.try_emplace(id, Place{table_.line(), std::nullopt});
    if (!added) {
      throw table_.Bad(fmt::format("the id {} is already on line {}; give each row its own",
                                   Quoted(id), earlier->second.line));
    }
    if (!skip) earlier->second.row = static_cast<int32_t>(row);
  }
  if (skip) {
    if (skipped_++ == 0) first_skipped_line_ = table_.line();
    return false;
  }
  if (IsKeyword(id, "total") || IsKeyword(id, "sum")) {
    Warn(table_.file(), table_.line(),
         fmt::format("the row {} is read as an equation; remove it if it only adds up the others",
                     Quoted(id)));
  }
  equations.readings.push_back(table_.Number(b_));
  if (sigma_) equations.sigmas.push_back(Sigma());
  if (id_) equations.ids.push_back(std::move(id));
  CheckScaled(table_, equations, row, equations.readings[row]);
  return true;
}

void ReadingColumns::WarnOfSkippedRows() const {
  if (skipped_ == 0) return;
  Warn(table_.file(), first_skipped_line_,
       skipped_ == 1 ? "the reading is empty, so the row is skipped"
                     : fmt::format("the reading is empty, so the row is skipped, with {} like it",
                                   Counted(skipped_ - 1, "later row")));
}

double ReadingColumns::Sigma() {
  if (table_.IsEmpty(*sigma_)) return 0;
  const Complex sigma = table_.Number(*sigma_);
  if (sigma.imag() != 0 || sigma.real() <= 0) {
    throw table_.BadCell(*sigma_, "is not a positive real number");
  }
  return sigma.real();
}

void CheckScaled(const CsvTable& table, const Equations& equations, size_t row, Complex value) {
  const double sigma = equations.sigmas.empty() ? 0 : equations.sigmas[row];
  if (sigma == 0 || IsFinite(value / sigma)) return;
  throw table.Bad(fmt::format("{} divided by the row's sigma of {} is not a finite number",
                              FormatScalar(value), sigma));
}

}  // namespace treesolve
