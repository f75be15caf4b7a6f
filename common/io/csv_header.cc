#include "common/io/csv_header.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/csv_writer.h"
#include "common/io/keywords.h"

namespace treesolve {
namespace {

constexpr int kMostTitleRows = 100;

size_t FilledCells(const CsvScanner& row) {
  return row.cells().size() - std::ranges::count(row.cells(), std::string_view());
}

bool NextFilledRow(CsvScanner& row) {
  while (row.Next()) {
    if (!IsBlankRow(row)) return true;
  }
  return false;
}

// The headers that are looked for.
struct Wanted {
  const std::vector<RequiredColumns>& forms;
  bool takes_stand_ins;  // For `b` and `id`, and keywords with units.
};

bool IsHeader(const CsvScanner& row, const Wanted& wanted) {
  const std::vector<std::string> names = ColumnNames(row);
  const auto has_all = [&](const RequiredColumns& form) {
    return std::ranges::all_of(form, [&](std::string_view keyword) {
      if (wanted.takes_stand_ins && keyword == "id" && form.size() > 1 && names[0].empty())
        return true;
      return std::ranges::any_of(names, [&](const std::string& name) {
        if (!wanted.takes_stand_ins) return IsKeyword(name, keyword);
        return SpellsKeyword(name, keyword) || (keyword == "b" && NamesReading(name));
      });
    });
  };
  return row.flaw() == CsvScanner::Flaw::kNone && std::ranges::any_of(wanted.forms, has_all) &&
         (!wanted.takes_stand_ins || FilledCells(row) > 1 || names[0].empty());
}

// A title such as "Pipes a, b, c" looks like a header, but the real one follows before any number.
bool IsAboveAnotherHeader(const CsvScanner& row, const Wanted& wanted) {
  CsvScanner next = row.Ahead();
  return NextFilledRow(next) && IsHeader(next, wanted) && FilledCells(next) > 1 &&
         std::ranges::none_of(next.cells(), IsNumber) &&
         !(next.is_comment() && !row.is_comment() && next.cells().size() == row.cells().size());
}

struct Candidate {
  CsvScanner row;
  int64_t numbers_above = 0;  // The line of an earlier row that looks like data, if there is one.
};

std::optional<Candidate> FindWith(char separator, std::string_view text, const Wanted& wanted) {
  Candidate found{CsvScanner(text, separator)};
  CsvScanner& row = found.row;
  for (int i = 0; i <= kMostTitleRows && NextFilledRow(row); ++i) {
    if (IsHeader(row, wanted) && !IsAboveAnotherHeader(row, wanted)) return found;
    if (!row.is_comment() && std::ranges::count_if(row.cells(), IsNumber) > 1)
      found.numbers_above = row.line();
  }
  return std::nullopt;
}

Error NoHeader(const std::string& file, std::string_view text,
               const std::vector<RequiredColumns>& forms) {
  std::vector<std::string> wanted;
  bool wants_readings = false;
  for (const RequiredColumns& form : forms) {
    wants_readings |= std::ranges::count(form, std::string_view("b")) > 0;
    wanted.push_back(
        fmt::format("the column{} '{}'", form.size() > 1 ? "s" : "", fmt::join(form, "', '")));
  }
  CsvScanner first(text, ',');
  const bool empty = !NextFilledRow(first);
  return BadInput(file, empty ? 1 : first.line(),
                  fmt::format("{}expected a header with {}, and with commas, semicolons or tabs "
                              "between its columns{}",
                              empty ? "the file is empty; " : "", fmt::join(wanted, ", or "),
                              wants_readings ? "; 'b' is the column of readings" : ""));
}

std::optional<Candidate> FindBest(std::string_view text, const Wanted& wanted) {
  std::optional<Candidate> best;
  // The separator that also cuts the next row into as many cells wins; then the earlier, wider row.
  const auto rank = [](const CsvScanner& header) {
    CsvScanner next = header.Ahead();
    const size_t width = header.cells().size();
    while (NextFilledRow(next) && next.is_comment()) continue;
    const bool is_last = next.line() == 0 || next.is_comment() || IsBlankRow(next);
    return std::tuple(width > 1 && (is_last || next.cells().size() == width), -header.line(),
                      width);
  };
  for (const char separator : kSeparators) {
    std::optional<Candidate> found = FindWith(separator, text, wanted);
    if (found && (!best || rank(found->row) > rank(best->row))) best = std::move(found);
  }
  return best;
}

// A row of data whose id is "b" has the keyword too, but lies below a header of its own width.
bool IsDataBelow(const CsvScanner& row, const CsvScanner& header) {
  return header.line() < row.line() && header.cells().size() == row.cells().size() &&
         std::ranges::any_of(row.cells(), IsNumber);
}

}  // namespace

CsvScanner FindHeader(const std::string& file, std::string_view text,
                      const std::vector<RequiredColumns>& forms) {
  // The keywords themselves come first, since a title may well say "value" or "reading".
  std::optional<Candidate> best = FindBest(text, {forms, false});
  std::optional<Candidate> loose = FindBest(text, {forms, true});
  if (!best || (loose && IsDataBelow(best->row, loose->row))) best = std::move(loose);
  if (!best) throw NoHeader(file, text, forms);
  if (best->numbers_above > 0) {
    throw BadInput(file, best->numbers_above,
                   fmt::format("this row of numbers has no header above it; the first row with "
                               "the columns that are needed is on line {}",
                               best->row.line()));
  }
  return std::move(best->row);
}

std::vector<std::string> ColumnNames(const CsvScanner& header) {
  std::vector<std::string> names;
  for (std::string_view cell : header.cells()) {
    // NumPy's savetxt writes the header as a comment.
    if (names.empty() && cell.starts_with("# ")) cell.remove_prefix(2);
    names.emplace_back(WithoutFormulaGuard(cell));
  }
  return names;
}

bool IsBlankRow(const CsvScanner& row) {
  const std::vector<std::string_view>& cells = row.cells();
  return std::ranges::all_of(cells, &std::string_view::empty) ||
         (cells.size() == 1 && row.is_comment());
}

}  // namespace treesolve
