#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/error.h"
#include "common/base/scalars.h"
#include "common/io/csv_columns.h"
#include "common/io/csv_header.h"
#include "common/io/csv_scanner.h"
#include "common/io/text_file.h"

namespace treesolve {

// A CSV file with a header, read row by row, however a spreadsheet or a logger saved it. Its
// numbers share one decimal mark, which the first number that can have only one settles.
class CsvTable {
 public:
  CsvTable(TextFile& file, const std::vector<RequiredColumns>& forms, IsUnknown is_unknown = {});
  CsvTable(const CsvTable&) = delete;
  CsvTable& operator=(const CsvTable&) = delete;

  CsvColumns& columns() { return columns_; }
  const CsvColumns& columns() const { return columns_; }
  std::optional<size_t> Find(std::string_view keyword) const { return columns_.Find(keyword); }
  // The same for a column that must be there. A header can pass the search for one and still lack
  // it,
  // as where two columns could be it. Throws bad input.
  size_t Require(std::string_view keyword) const;
  void UseOnly(const std::vector<std::string_view>& keywords) { columns_.UseOnly(keywords); }

  // Moves to the next row of data. False at the end.
  bool Next();
  bool IsEmpty(size_t column) const;
  // Throws bad input if the cell is empty.
  void RequireCell(size_t column) const;
  // Valid until the next row.
  std::string_view Name(size_t column) const;
  // Finite, and 0 for an empty cell.
  Complex Number(size_t column);
  // The same for one of the numbers in a cell.
  Complex Number(size_t column, std::string_view part);
  // Without the spaces around it. Valid until the next row.
  std::string_view Cell(size_t column) const;

  const std::string& file() const { return file_; }
  int64_t header_line() const { return header_line_; }
  int64_t line() const { return row_.line(); }
  // Bad input at the current row.
  Error Bad(std::string_view cause) const { return BadInput(file_, line(), cause); }
  // The same, naming a cell and its column before the cause.
  Error BadCell(size_t column, std::string_view cause) const;

 private:
  bool NextFilledRow();
  void WarnOfComment();
  void SettleDecimalMark();
  Error NotANumber(size_t column, std::string_view cell) const;
  void CheckRowShape();
  void CheckGrouping(size_t column, std::string_view cell, Complex value);

  std::string file_;
  std::string text_;
  CsvScanner row_;
  int64_t header_line_;
  CsvColumns columns_;
  std::vector<size_t> unnamed_;
  size_t header_cells_;
  size_t first_row_cells_ = 0;
  char decimal_mark_ = '.';
  int64_t decimal_mark_line_ = 0;  // Where a number shows the mark; 0 if none does.
  bool warned_of_grouping_ = false;
  bool warned_of_comment_ = false;
  bool warned_of_hash_ = false;
};

}  // namespace treesolve
