#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/io/csv_scanner.h"
#include "common/model/row_changes.h"

namespace treesolve {

// The lines of a logger's CSV: a time, and then a column for each row id. A header holds until the
// next one, even through a new file, since a logger whose file is cut under it writes none.
class LoggerTable {
 public:
  using IsRow = std::function<bool(const std::string& id)>;

  explicit LoggerTable(IsRow is_row) : is_row_(std::move(is_row)) {}

  // What follows is the top of a file.
  void StartFile();

  enum class Line { kHeader, kData, kOther };
  // Every line goes through here, in order.
  Line Classify(std::string_view line);

  struct Cells {
    std::vector<Reading> readings;    // NaN for an empty cell.
    std::vector<std::string> faults;  // Why a cell that belongs to a row gave no reading.
  };
  // For a line of data. Throws bad input, with the cause alone, if it does not fit the header.
  Cells Read(std::string_view line);

  const std::vector<std::string>& names() const { return names_; }
  // The id of the row that a column of this name feeds.
  std::optional<std::string> RowOf(const std::string& name) const;

 private:
  bool TakeHeader(std::string_view line);
  // One for each column. Empty if the row does not fit the header.
  std::span<const std::string_view> CellsUnderHeader(const CsvScanner& row) const;
  void LearnDecimalMark(std::span<const std::string_view> cells);
  Complex Number(std::string_view cell) const;

  IsRow is_row_;
  char separator_ = ',';
  std::vector<std::string> names_;
  bool is_below_header_ = false;  // No data has come since, so words are units or the like.
  std::optional<char> decimal_mark_;
  int lines_searched_ = 0;  // For that mark.
};

}  // namespace treesolve
