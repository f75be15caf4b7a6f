#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/io/csv_scanner.h"

namespace treesolve {

inline constexpr std::string_view kSeparators = ",;\t|";

// One way for a header to look: the columns that it must have, in lower case.
using RequiredColumns = std::vector<std::string_view>;

// Finds the separator, and the row below any title that has the columns of one of `forms`, as
// CsvColumns::Find spells them. Returns a scanner that stands on that row. Throws bad input if
// there is none.
CsvScanner FindHeader(const std::string& file, std::string_view text,
                      const std::vector<RequiredColumns>& forms);

// The names in a header row.
std::vector<std::string> ColumnNames(const CsvScanner& header);

// True for a row of empty cells, and for a line that holds only a # comment.
bool IsBlankRow(const CsvScanner& row);

}  // namespace treesolve
