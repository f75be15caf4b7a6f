#pragma once

#include <optional>
#include <string_view>

#include "common/base/scalars.h"

// Numbers as spreadsheets and people write them: real or complex, with a decimal point or a
// decimal comma, and perhaps with digits in groups of three.

namespace treesolve {

// Empty if the cell is not a number when `decimal_mark`, '.' or ',', separates the fraction.
std::optional<Complex> ParseCell(std::string_view cell, char decimal_mark);

// The decimal mark, if the cell is a number under only one of the two.
std::optional<char> DecimalMarkShownBy(std::string_view cell);

// 1,234 and 1.234 each have two readings, a thousand times apart. Gives the one that `decimal_mark`
// does not, unless the cell has only that mark and `is_trusted`.
std::optional<Complex> OtherReading(std::string_view cell, char decimal_mark, bool is_trusted);

bool IsNumber(std::string_view cell);

// NaN, or what R, a spreadsheet or a database writes for no value.
bool MeansMissing(std::string_view cell);

// Positive infinity, spelt out. A number that is merely too large is not.
bool MeansInfinity(std::string_view cell);

// The texts of the numbers in 2%, 2%+0.1 or 0.1+2%.
struct PercentCell {
  std::string_view percent;
  std::string_view fixed;  // Empty if there is none.
};

// Empty if the cell has none of those shapes.
std::optional<PercentCell> SplitPercent(std::string_view cell);

}  // namespace treesolve
