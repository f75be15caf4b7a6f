#include "node/store/edit/check_changes.h"

#include <fmt/core.h>

#include <string_view>
#include <unordered_set>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/number.h"
#include "common/model/sigmas.h"

namespace treesolve {
namespace {

class DistinctNames {
 public:
  explicit DistinctNames(const char* kind) : kind_(kind) {}

  void Add(const std::string& name) {
    if (name.empty()) throw BadInput(fmt::format("an {} is empty", kind_));
    if (name.size() > kMaxNameBytes) {
      throw BadInput(fmt::format("the {} {} is longer than the limit of {} bytes", kind_,
                                 Quoted(name), kMaxNameBytes));
    }
    if (!seen_.insert(name).second) {
      throw BadInput(fmt::format("the {} {} is given twice", kind_, Quoted(name)));
    }
  }

 private:
  const char* kind_;
  std::unordered_set<std::string_view> seen_;
};

void CheckRow(const RowChange& row, size_t unknowns) {
  const auto require = [&](bool holds, std::string_view flaw) {
    if (!holds) throw BadInput(fmt::format("the row {} has {}", Quoted(row.id), flaw));
  };
  const Complex reading = row.reading.value_or(0);
  require(IsFinite(reading) || IsMissing(reading), "a reading that is not a finite number");
  const std::string_view sigma_flaw =
      FlawIn(StatedSigmaOf(row.sigma, row.sigma_percent).value_or(StatedSigma()));
  require(sigma_flaw.empty(), sigma_flaw);
  require(row.coefficients.size() == row.columns.size(), "not one coefficient for each column");
  std::unordered_set<int32_t> seen;
  for (size_t k = 0; k < row.columns.size(); ++k) {
    const int32_t column = row.columns[k];
    require(column >= 0 && static_cast<size_t>(column) < unknowns, "a column that is out of range");
    require(seen.insert(column).second, "two coefficients of one unknown");
    require(IsFinite(row.coefficients[k]), "a coefficient that is not a finite number");
  }
}

}  // namespace

void CheckChanges(const RowChanges& changes) {
  DistinctNames unknowns("unknown");
  for (const std::string& name : changes.unknowns) unknowns.Add(name);
  DistinctNames ids("id");
  for (const std::string& id : changes.removed) ids.Add(id);
  for (const RowChange& row : changes.rows) {
    ids.Add(row.id);
    CheckRow(row, changes.unknowns.size());
  }
}

}  // namespace treesolve
