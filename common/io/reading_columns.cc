#include "common/io/reading_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/keywords.h"
#include "common/io/number.h"
#include "common/io/sigma_cell.h"
#include "common/io/warning.h"
#include "common/model/sigmas.h"

namespace treesolve {

ReadingColumns::ReadingColumns(CsvTable& table, RowLabels* labels)
    : table_(table),
      labels_(labels),
      label_(FindLabels()),
      b_(table.Find("b")),
      sigma_(table.Find("sigma")),
      id_(table.Find("id")) {}

std::optional<size_t> ReadingColumns::FindLabels() {
  if (labels_ == nullptr) return std::nullopt;
  CsvColumns& columns = table_.columns();
  const std::vector<std::string>& names = columns.names();
  const auto exact = std::ranges::find(names, labels_->column);
  const std::optional<size_t> column =
      exact != names.end() ? exact - names.begin() : columns.Find(AsciiLowercase(labels_->column));
  if (!column) {
    throw columns.Bad(fmt::format("there is no column {}; the columns are {}",
                                  Quoted(labels_->column), QuotedList(names)));
  }
  if (column == columns.Find("b") || column == columns.Find("sigma")) {
    throw columns.Bad(fmt::format("the column {} is part of the equations, so it cannot name nodes",
                                  Quoted(names[*column])));
  }
  columns.HoldsNames(*column);
  return column;
}

bool ReadingColumns::AddRow(Equations& equations) {
  const size_t row = equations.rows();
  if (row + equations.waiting.size() == kMaxRowsInFile) {
    throw table_.Bad(fmt::format("there are more rows than the limit of {}", kMaxRowsInFile));
  }
  if (label_) {
    table_.RequireCell(*label_);
    labels_->values.emplace_back(table_.Name(*label_));
  }
  std::optional<Complex> reading = SkipsRow() ? std::nullopt : Reading();
  if (reading && IsMissing(*reading)) reading.reset();
  const std::optional<StatedSigma> sigma = Sigma();
  const bool waits = !IsInUse(reading, sigma);
  std::string id =
      TakeId({table_.line(), waits, static_cast<int32_t>(waits ? equations.waiting.size() : row),
              sigma && !waits ? sigma->At(*reading) : 0});
  if (IsKeyword(id, "total") || IsKeyword(id, "sum")) {
    Warn(table_.file(), table_.line(),
         fmt::format("the row {} is read as an equation; remove it if it only adds up the others",
                     Quoted(id)));
  }
  if (waits) {
    equations.waiting.push_back({static_cast<int64_t>(row), std::move(id), reading, sigma, {}, {}});
    return false;
  }
  equations.readings.push_back(*reading);
  if (sigma_) AppendSigma(sigma, equations);
  if (id_) equations.ids.push_back(std::move(id));
  CheckScaled(table_.file(), table_.line(), equations.sigma(row), equations.readings[row]);
  return true;
}

std::string ReadingColumns::TakeId(Place place) {
  std::string id(id_ ? table_.Name(*id_) : "");
  if (id.empty()) return id;
  const auto number = static_cast<size_t>(ids_.Add(id, ids_.Prefetch(id)));
  if (number < places_.size()) {
    throw table_.Bad(fmt::format("the id {} is already on line {}; give each row its own",
                                 Quoted(id), places_[number].line));
  }
  places_.push_back(place);
  return id;
}

bool ReadingColumns::SkipsRow() {
  if (!b_ || !table_.IsEmpty(*b_)) return false;
  if (skipped_++ == 0) first_skipped_line_ = table_.line();
  return true;
}

std::string ReadingColumns::WarnOfSkippedRows() const {
  if (skipped_ == 0) return "";
  return Warn(table_.file(), first_skipped_line_,
              skipped_ == 1
                  ? "the reading is empty, so the row is skipped"
                  : fmt::format("the reading is empty, so the row is skipped, with {} like it",
                                Counted(skipped_ - 1, "later row")));
}

std::optional<Complex> ReadingColumns::Reading() {
  if (!b_ || table_.IsEmpty(*b_)) return std::nullopt;
  if (MeansMissing(table_.Cell(*b_))) return std::numeric_limits<double>::quiet_NaN();
  return table_.Number(*b_);
}

std::optional<StatedSigma> ReadingColumns::Sigma() {
  if (!sigma_) return std::nullopt;
  const bool is_empty = b_ && table_.IsEmpty(*b_);
  const bool is_missing = b_ && MeansMissing(table_.Cell(*b_));
  if (!is_empty && !is_missing) return ReadSigma();
  // A sensor that gave no reading may have given nonsense for its sigma too, such as 0.
  try {
    const std::optional<StatedSigma> sigma = ReadSigma();
    if (!is_empty || !sigma || !sigma->is_exact()) return sigma;
    WarnOfIgnoredSigma("the reading is empty; write NaN there for an exact row that awaits one");
  } catch (const Error&) {
    if (!MeansMissing(table_.Cell(*sigma_))) WarnOfIgnoredSigma("it is not a valid one");
  }
  return std::nullopt;
}

// Units are never converted, so a sigma in millimetres beside metres would be wrong in silence.
std::optional<StatedSigma> ReadingColumns::ReadSigma() {
  const std::optional<StatedSigma> sigma = ReadSigmaCell(table_, sigma_.value());
  const std::string_view unit = table_.columns().unit(*sigma_);
  // Only the fixed part has a unit, and 0 and infinity are the same in all.
  if (unit.empty() || !sigma || sigma->fixed == 0 || sigma->is_off()) return sigma;
  const std::string_view readings_unit = b_ ? table_.columns().unit(*b_) : "";
  const bool is_percent = unit.find('%') != std::string_view::npos;
  if (unit == readings_unit || (is_percent ? sigma->percent > 0 : readings_unit.empty()))
    return sigma;
  throw table_.BadCell(
      *sigma_, fmt::format("is in {}, but a sigma must be in its reading's unit, or be written as "
                           "a share of the reading, like 2%",
                           Quoted(unit)));
}

void ReadingColumns::WarnOfIgnoredSigma(std::string_view cause) {
  if (std::exchange(warned_of_sigma_, true)) return;
  Warn(table_.file(), table_.line(),
       fmt::format("the sigma {} is ignored, since {}", Quoted(table_.Cell(*sigma_)), cause));
}

void CheckScaled(const std::string& file, int64_t line, double sigma, Complex value) {
  if (sigma == 0 || IsFinite(value / sigma)) return;
  throw BadInput(file, line,
                 fmt::format("{} divided by the row's sigma of {} is not a finite number",
                             FormatScalar(value), sigma));
}

}  // namespace treesolve
