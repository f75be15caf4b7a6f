#include "common/io/logger_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/column_watch.h"
#include "common/io/csv_header.h"
#include "common/io/keywords.h"
#include "common/io/number.h"

namespace treesolve {
namespace {

// Of a file's old lines, only so many are searched for the decimal mark.
constexpr int kMostLinesSearched = 1000;

bool HasDigit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

// Most lines start with their time, which spares cutting them into cells.
bool StartsWithDigit(std::string_view line) {
  const size_t start = line.find_first_not_of("\" ");
  return start != std::string_view::npos && HasDigit(line.substr(start, 1));
}

CsvScanner Cut(std::string_view line, char separator) {
  CsvScanner row(line, separator);
  row.Next();
  return row;
}

}  // namespace

void LoggerTable::StartFile() { is_below_header_ = false; }

LoggerTable::Line LoggerTable::Classify(std::string_view line) {
  if (!StartsWithDigit(line)) {
    if (TrimSpaces(line).empty()) return Line::kOther;
    if (TakeHeader(line)) return Line::kHeader;
    const CsvScanner row = Cut(line, separator_);
    if (row.is_comment() || IsBlankRow(row)) return Line::kOther;
    const bool has_number = std::ranges::any_of(row.cells(), IsNumber);
    if (!has_number && (names_.empty() || is_below_header_)) return Line::kOther;
  }
  is_below_header_ = false;
  if (!decimal_mark_ && ++lines_searched_ <= kMostLinesSearched) {
    LearnDecimalMark(CellsUnderHeader(Cut(line, separator_)));
  }
  return Line::kData;
}

bool LoggerTable::TakeHeader(std::string_view line) {
  std::optional<char> best;
  ptrdiff_t most = 0;
  for (const char separator : kSeparators) {
    const CsvScanner row = Cut(line, separator);
    if (row.flaw() != CsvScanner::Flaw::kNone || row.cells().size() < 2) continue;
    const std::vector<std::string> names = ColumnNames(row);
    // Rows may go by numbers, which a line of data must not be taken to name.
    const bool may_be_data = HasDigit(names.front()) || is_row_(names.front());
    auto count = std::ranges::count_if(names, [&](const std::string& name) {
      return !(may_be_data && IsNumber(name)) && RowOf(name);
    });
    if (!is_below_header_ && SuspicionOfName(names.front()) == Suspicion::kTimestamp) ++count;
    if (count <= most) continue;
    most = count;
    best = separator;
  }
  if (!best) {
    // The columns of other nodes alone, which must not be read by the old header.
    const CsvScanner row = Cut(line, separator_);
    const bool is_like_header = !is_below_header_ && !row.is_comment() && !IsBlankRow(row) &&
                                row.cells().size() == names_.size() &&
                                !HasDigit(row.cells().front()) &&
                                std::ranges::none_of(row.cells(), IsNumber);
    if (!is_like_header) return false;
  }
  const char separator = best.value_or(separator_);
  std::vector<std::string> names = ColumnNames(Cut(line, separator));
  if (separator != separator_ || names != names_) {
    decimal_mark_.reset();
    lines_searched_ = 0;
  }
  separator_ = separator;
  names_ = std::move(names);
  is_below_header_ = true;
  return true;
}

std::optional<std::string> LoggerTable::RowOf(const std::string& name) const {
  if (is_row_(name)) return name;
  std::string word(SplitHeading(name).word);
  if (word != name && is_row_(word)) return word;
  return std::nullopt;
}

std::span<const std::string_view> LoggerTable::CellsUnderHeader(const CsvScanner& row) const {
  std::span<const std::string_view> cells = row.cells();
  // A separator may end every line, or only the header. But where commas separate, a stray one
  // would shift the cells unseen.
  size_t width = names_.size();
  while (width > cells.size() && names_[width - 1].empty()) --width;
  while (separator_ != ',' && cells.size() > width && cells.back().empty()) {
    cells = cells.first(cells.size() - 1);
  }
  return cells.first(cells.size() == width ? width : 0);
}

// The time may have a point of its own, so the first column counts only if it is a row's.
void LoggerTable::LearnDecimalMark(std::span<const std::string_view> cells) {
  for (size_t i = 0; i < cells.size() && !decimal_mark_; ++i) {
    const std::optional<char> mark = DecimalMarkShownBy(cells[i]);
    if (mark && (i > 0 || RowOf(names_[i]))) decimal_mark_ = mark;
  }
}

LoggerTable::Cells LoggerTable::Read(std::string_view line) {
  if (names_.empty()) {
    throw BadInput("no header above it names a row of this node");
  }
  const CsvScanner row = Cut(line, separator_);
  if (row.flaw() != CsvScanner::Flaw::kNone) throw BadInput("its quotes do not pair up");
  const std::span<const std::string_view> cells = CellsUnderHeader(row);
  if (cells.empty()) {
    throw BadInput(fmt::format("it has {}, but the header has {}",
                               Counted(row.cells().size(), "cell"), names_.size()));
  }
  // Such as a line of totals.
  if (!HasDigit(cells.front()) && !RowOf(names_.front())) {
    throw BadInput(fmt::format("it starts with {}, which is no time", Quoted(cells.front())));
  }
  LearnDecimalMark(cells);

  Cells read;
  std::unordered_set<std::string> seen;
  for (size_t i = 0; i < cells.size(); ++i) {
    std::optional<std::string> id = RowOf(names_[i]);
    if (!id) continue;
    if (!seen.insert(*id).second) {
      throw BadInput("the header has two columns for the row " + Quoted(*id));
    }
    try {
      read.readings.push_back({*id, Number(TrimSpaces(cells[i]))});
    } catch (const Error& error) {
      read.faults.push_back(
          fmt::format("{} in column {} {}", Quoted(cells[i]), Quoted(names_[i]), error.what()));
    }
  }
  return read;
}

Complex LoggerTable::Number(std::string_view cell) const {
  if (cell.empty() || MeansMissing(cell)) return NAN;
  const char mark = decimal_mark_.value_or('.');
  const std::optional<Complex> value = ParseCell(cell, mark);
  if (!value) {
    throw BadInput(IsNumber(cell) ? "does not have the decimal mark of the numbers before it"
                                  : "is not a number");
  }
  if (!IsFinite(*value)) throw BadInput("is not a finite number");
  if (!decimal_mark_ && OtherReading(cell, mark, separator_ == ',')) {
    throw BadInput(
        "is ambiguous, since no number so far shows whether the decimal mark is a point or a "
        "comma");
  }
  return *value;
}

}  // namespace treesolve
