#include "coordinator/views/fit_csv.h"

#include <string_view>
#include <unordered_set>

#include "common/io/csv_writer.h"
#include "common/io/number.h"
#include "coordinator/views/estimates.h"

namespace treesolve {
namespace {

CsvWriter WithHeader(std::initializer_list<const char*> columns) {
  CsvWriter csv;
  for (const char* column : columns) csv.Text(column);
  csv.EndRow();
  return csv;
}

void AddFigures(std::initializer_list<Complex> figures, CsvWriter& csv) {
  for (const Complex figure : figures) IsFinite(figure) ? csv.Number(figure) : csv.Empty();
}

}  // namespace

std::string EstimatesCsv(const Summary& summary) {
  CsvWriter csv = WithHeader({"unknown", "value", "std_error", "state"});
  const std::vector<Estimate> estimates = EstimatesOf(summary);
  const std::unordered_set<std::string_view> at_bound(summary.at_bound.begin(),
                                                      summary.at_bound.end());
  for (size_t i = 0; i < estimates.size(); ++i) {
    auto [value, std_error, state] = estimates[i];
    // This format names the bound first.
    if (at_bound.contains(summary.x.names[i])) state = UnknownState::kAtBound;
    csv.Text(summary.x.names[i]);
    AddFigures({state == UnknownState::kUndetermined ? Complex(NAN) : value, std_error}, csv);
    csv.Text(summary.has_answer() ? Name(state) : Name(summary.status)).EndRow();
  }
  return csv.contents();
}

std::string ResidualsCsv(const Summary& summary) {
  CsvWriter csv =
      WithHeader({"node", "id", "reading", "fitted", "residual", "score", "detectable", "state"});
  for (const RowReport& row : summary.residuals) {
    csv.Text(row.node).Text(row.id);
    AddFigures({row.reading, row.fitted, row.residual, row.score, row.detectable}, csv);
    csv.Text(Name(row.state)).EndRow();
  }
  return csv.contents();
}

}  // namespace treesolve
