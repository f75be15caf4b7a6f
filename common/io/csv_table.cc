#include "common/io/csv_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/cell_words.h"
#include "common/io/csv_writer.h"
#include "common/io/number.h"
#include "common/io/warning.h"

namespace treesolve {
namespace {

std::string_view MarkName(char mark) { return mark == '.' ? "point" : "comma"; }

std::optional<char> MarkShownBy(std::string_view cell) {
  const std::optional<PercentCell> parts = SplitPercent(cell);
  if (!parts) return DecimalMarkShownBy(cell);
  const std::optional<char> mark = DecimalMarkShownBy(parts->percent);
  return mark ? mark : DecimalMarkShownBy(parts->fixed);
}

}  // namespace

CsvTable::CsvTable(TextFile& file, const std::vector<RequiredColumns>& forms, IsUnknown is_unknown)
    : file_(file.name()),
      text_(file.ReadAll()),
      row_(FindHeader(file_, text_, forms)),
      header_line_(row_.line()),
      columns_(file_, row_, std::move(is_unknown)),
      header_cells_(row_.cells().size()) {
  for (size_t i = 0; i < columns_.names().size(); ++i) {
    if (columns_.role(i) == CsvColumns::Role::kUnnamed) unnamed_.push_back(i);
  }
}

size_t CsvTable::Require(std::string_view keyword) const {
  if (const std::optional<size_t> column = Find(keyword)) return *column;
  if (keyword == "id") throw columns_.Bad("the first column has no name; name it 'id'");
  if (keyword == "b") throw columns_.Bad("no one column is the reading; name one 'b'");
  throw columns_.Bad(fmt::format("no one column is the {0}; name one '{0}'", keyword));
}

bool CsvTable::Next() {
  const bool is_first = line() == header_line_;
  if (is_first) SettleDecimalMark();
  if (!NextFilledRow() || (is_first && columns_.TakeUnits(row_) && !NextFilledRow())) return false;
  CheckRowShape();
  return true;
}

bool CsvTable::NextFilledRow() {
  while (row_.Next()) {
    WarnOfComment();
    if (row_.is_comment()) continue;
    if (row_.flaw() != CsvScanner::Flaw::kNone || !IsBlankRow(row_)) return true;
  }
  return false;
}

// A # before a row may take it out, or may start its id, as in #3.
void CsvTable::WarnOfComment() {
  const std::string_view first = row_.cells().front();
  if (!first.starts_with('#') || row_.cells().size() < std::max<size_t>(2, columns_.names().size()))
    return;
  if (row_.is_comment()) {
    if (std::exchange(warned_of_comment_, true)) return;
    Warn(file_, line(),
         "the row starts with '# ', so it is a comment, as are any others like it; put an id that "
         "starts so in double quotes");
  } else if (LooksLikeText(first.substr(1)) && first[1] != ' ' &&
             !std::exchange(warned_of_hash_, true)) {
    Warn(file_, line(),
         fmt::format("the row {} is read; to make it a comment, put a space after the #",
                     Quoted(first)));
  }
}

bool CsvTable::IsEmpty(size_t column) const { return Cell(column).empty(); }

void CsvTable::RequireCell(size_t column) const {
  if (!IsEmpty(column)) return;
  throw Bad(fmt::format("the cell in column {} is empty", Quoted(columns_.names()[column])));
}

std::string_view CsvTable::Cell(size_t column) const { return TrimSpaces(row_.cells()[column]); }

std::string_view CsvTable::Name(size_t column) const {
  const std::string_view name = WithoutFormulaGuard(row_.cells()[column]);
  if (name.size() > kMaxNameBytes) {
    throw BadCell(column, fmt::format("is longer than the limit of {} bytes", kMaxNameBytes));
  }
  return name;
}

Complex CsvTable::Number(size_t column) {
  return IsEmpty(column) ? 0 : Number(column, row_.cells()[column]);
}

Complex CsvTable::Number(size_t column, std::string_view part) {
  const std::optional<Complex> value = ParseCell(part, decimal_mark_);
  if (!value) throw NotANumber(column, part);
  if (!IsFinite(*value)) throw BadCell(column, "is not a finite number");
  CheckGrouping(column, part, *value);
  return *value;
}

Error CsvTable::BadCell(size_t column, std::string_view cause) const {
  return Bad(fmt::format("{} in column {} {}", Quoted(row_.cells()[column]),
                         Quoted(columns_.names()[column]), cause));
}

void CsvTable::SettleDecimalMark() {
  for (CsvScanner row = row_.Ahead(); row.Next();) {
    if (row.is_comment()) continue;
    for (size_t i = 0; i < std::min(row.cells().size(), columns_.names().size()); ++i) {
      if (columns_.role(i) != CsvColumns::Role::kNumbers) continue;
      if (const std::optional<char> mark = MarkShownBy(row.cells()[i])) {
        decimal_mark_ = *mark;
        decimal_mark_line_ = row.line();
        return;
      }
    }
  }
}

Error CsvTable::NotANumber(size_t column, std::string_view cell) const {
  if (IsNumber(cell)) {
    return BadCell(
        column,
        fmt::format("does not fit the decimal {} of line {}; use one decimal mark throughout",
                    MarkName(decimal_mark_), decimal_mark_line_));
  }
  std::string_view advice;
  if (column == Find("b")) {
    advice = "; leave the cell empty where there is no reading";
  } else if (column == Find("sigma")) {
    advice = "; a sigma reads like 0.1, 2% or 2%+0.1, or is 0 for exact or inf for off";
  } else if (LooksLikeDateOrTime(cell)) {
    advice = "; if the column is a timestamp, remove it or name it 'id'";
  } else if (Find("b")) {
    advice = "; every column but 'id', 'b' and 'sigma' holds an unknown's coefficients";
  }
  return BadCell(column, fmt::format("is not a number{}", advice));
}

void CsvTable::CheckRowShape() {
  if (row_.flaw() == CsvScanner::Flaw::kUnclosedQuote) throw Bad("a quote is never closed");
  if (row_.flaw() == CsvScanner::Flaw::kTextAfterQuote) {
    throw Bad("there is text after a closing quote; inside quotes, write a quote as \"\"");
  }
  const std::vector<std::string_view>& cells = row_.cells();
  if (first_row_cells_ == 0) first_row_cells_ = cells.size();
  const bool commas = row_.separator() == ',';
  // A stray comma shifts cells unseen into empty ones at the end, so such rows must be alike.
  const bool ragged = commas && cells.size() != first_row_cells_;
  if (cells.size() < columns_.names().size() || ragged ||
      !std::all_of(cells.begin() + std::ssize(columns_.names()), cells.end(),
                   [](std::string_view cell) { return cell.empty(); })) {
    const bool like_header = cells.size() == header_cells_;
    if (like_header && !ragged) throw Bad("the row has a value past the header's last name");
    throw Bad(fmt::format(
        "the row has {}, but {} has {}{}", Counted(cells.size(), "cell"),
        like_header ? "the first row" : "the header",
        like_header ? first_row_cells_ : header_cells_,
        commas && cells.size() > header_cells_ ? "; a cell with a comma in it needs quotes" : ""));
  }
  for (const size_t i : unnamed_) {
    if (IsEmpty(i)) continue;
    throw Bad(fmt::format(
        "column {} holds {} but has no name in the header; name it 'id' if it labels the rows",
        i + 1, Quoted(cells[i])));
  }
}

void CsvTable::CheckGrouping(size_t column, std::string_view cell, Complex value) {
  const bool settled = decimal_mark_line_ > 0;
  // A point is taken at face value where commas separate the cells.
  const bool trusted = settled || row_.separator() == ',';
  const std::optional<Complex> otherwise = OtherReading(cell, decimal_mark_, trusted);
  if (!otherwise) return;
  if (!settled) {
    throw BadCell(column, fmt::format("is ambiguous: it is {} with a decimal point and {} with a "
                                      "decimal comma, and no other number shows which is meant; "
                                      "add a zero to a fraction, or drop a thousands separator",
                                      FormatScalar(value), FormatScalar(*otherwise)));
  }
  if (std::exchange(warned_of_grouping_, true)) return;
  Warn(file_, line(),
       fmt::format("{} is read as {}, because line {} shows a decimal {}", Quoted(cell),
                   FormatScalar(value), decimal_mark_line_, MarkName(decimal_mark_)));
}

}  // namespace treesolve
