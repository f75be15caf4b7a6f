#include "node/store/edit/apply_changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/coefficients.h"
#include "common/io/set_correlations.h"
#include "common/io/similar_names.h"
#include "common/model/row_ids.h"
#include "common/model/sigmas.h"
#include "node/store/edit/check_changes.h"

namespace treesolve {
namespace {

using Entry = std::pair<int32_t, Complex>;

struct Row {
  std::string id;
  std::optional<Complex> reading;
  std::optional<StatedSigma> sigma;
  std::vector<Entry> entries;  // In order of column.
  bool is_expired = false;

  bool operator==(const Row&) const = default;
};

// Copies the rows one by one, each through its change if it has one.
class Editor {
 public:
  explicit Editor(const Equations& old) : old_(old) {
    for (const auto* names : {&old.unknowns, &old.unused}) {
      for (const std::string& name : *names) ColumnOf(name);
    }
    known_ = names_.size();
  }

  Applied Run(const RowChanges& changes) && {
    Select(changes);
    for (const RowChange& change : changes.rows) pending_[change.id] = &change;
    for (const std::string& id : changes.removed) pending_[id] = nullptr;
    ForEachOldRow([this](Row row) { Pass(std::move(row)); });
    for (const std::string& id : changes_->removed) {
      if (pending_.contains(id)) throw NoRow(id, "");
    }
    if (!pending_.empty()) AddNewRows();
    Correlate();
    return Finish();
  }

  Equations Replay(std::span<const Edit> edits) && {
    Touched touched = TouchedBy(edits);
    std::deque<std::optional<Row>> added;
    Pairs pairs;
    Correlate(old_.correlations, pairs);
    for (const Edit& edit : edits) {
      Replay(edit, touched, added);
      const std::unordered_set<std::string_view> removed(edit.changes.removed.begin(),
                                                         edit.changes.removed.end());
      if (!removed.empty()) {
        std::erase_if(pairs, [&](const auto& pair) {
          return removed.contains(pair.first.first) || removed.contains(pair.first.second);
        });
      }
      Correlate(edit.changes.correlations, pairs);
    }
    ForEachOldRow([&](Row row) {
      const auto found = touched.find(row.id);
      if (found == touched.end()) return Append(std::move(row));
      if (std::optional<Row>& old = found->second.old) Append(std::move(*old));
      touched.erase(found);
    });
    for (std::optional<Row>& row : added) {
      if (row) Append(std::move(*row));
    }
    for (const auto& [ids, value] : pairs) {
      if (value != 0) out_.equations.correlations.push_back({ids.first, ids.second, value});
    }
    return Finish().equations;
  }

 private:
  struct Versions {
    std::optional<Row> old;  // The row that had this id at first, unless it is removed.
    std::optional<Row>* added = nullptr;  // The latest that was added with it.

    std::optional<Row>& current() { return added != nullptr ? *added : old; }
  };
  using Touched = std::unordered_map<std::string_view, Versions>;
  using Pairs = std::map<std::pair<std::string, std::string>, double>;

  static void Correlate(const std::vector<Correlation>& correlations, Pairs& pairs) {
    for (const Correlation& pair : correlations)
      pairs[std::minmax(pair.id, pair.other)] = pair.value;
  }

  Touched TouchedBy(std::span<const Edit> edits) {
    Touched touched;
    for (const Edit& edit : edits) {
      for (const RowChange& change : edit.changes.rows) touched.try_emplace(change.id);
      for (const std::string& id : edit.changes.removed) touched.try_emplace(id);
      for (const std::string& id : edit.expired) touched.try_emplace(id);
    }
    for (size_t i = 0; i < old_.rows(); ++i) {
      const auto found = touched.find(RowId(old_, i));
      if (found != touched.end() && !found->second.old) found->second.old = OldRow(i);
    }
    for (size_t i = 0; i < old_.waiting.size(); ++i) {
      const auto found = touched.find(WaitingRowId(old_, i));
      if (found != touched.end() && !found->second.old) found->second.old = OldWaitingRow(i);
    }
    return touched;
  }

  void Replay(const Edit& edit, Touched& touched, std::deque<std::optional<Row>>& added) {
    Select(edit.changes);
    for (const std::string& id : edit.changes.removed) touched[id].current().reset();
    for (const RowChange& change : edit.changes.rows) {
      Versions& versions = touched[change.id];
      if (std::optional<Row>& row = versions.current()) {
        row = Changed(std::move(*row), change);
        continue;
      }
      if (change.columns.empty()) throw NoRow(change.id, "");
      versions.added = &added.emplace_back(Changed({change.id, {}, {}, {}}, change));
    }
    for (const std::string& id : edit.expired) {
      std::optional<Row>& row = touched[id].current();
      if (!row) throw NoRow(id, "");
      row->reading.reset();
      row->is_expired = true;
    }
  }

  void Select(const RowChanges& changes) {
    changes_ = &changes;
    listed_ =
        std::unordered_set<std::string_view>(changes.unknowns.begin(), changes.unknowns.end());
  }

  template <typename Visit>
  void ForEachOldRow(Visit visit) {
    size_t waiting = 0;
    for (size_t i = 0; i <= old_.rows(); ++i) {
      while (waiting < old_.waiting.size() && std::cmp_equal(old_.waiting[waiting].position, i)) {
        visit(OldWaitingRow(waiting++));
      }
      if (i < old_.rows()) visit(OldRow(i));
    }
  }

  static Error NoRow(const std::string& id, const std::string& more,
                     const std::vector<std::string>& ids) {
    return BadInput(
        fmt::format("no row has the id {}{}{}", Quoted(id), more, HintOfSimilar(id, ids)));
  }

  Error NoRow(const std::string& id, const std::string& more) const {
    return NoRow(id, more, AllRowIds(out_.equations));
  }

  // Those of the changes that matched no old row.
  void AddNewRows() {
    std::vector<std::string> ids = AllRowIds(out_.equations);
    const size_t known = ids.size();
    for (const RowChange& change : changes_->rows) {
      if (!pending_.contains(change.id)) continue;
      Add(change);
      ids.push_back(change.id);
    }
    // A slip in a known id would otherwise add its row a second time.
    for (const auto& [first, later] : FindSimilarNames(ids)) {
      if (first < known && later >= known)
        throw NoRow(ids[later], ", and a new one must differ more", ids);
    }
  }

  int32_t ColumnOf(const std::string& name) {
    const auto [entry, is_new] = columns_.try_emplace(name, static_cast<int32_t>(names_.size()));
    if (is_new) names_.push_back(name);
    return entry->second;
  }

  Row OldRow(size_t i) const {
    Row row{RowId(old_, i), old_.readings[i], StatedSigmaOf(old_, i), {}};
    for (int64_t k = old_.row_start[i]; k < old_.row_start[i + 1]; ++k) {
      row.entries.emplace_back(old_.columns[k], old_.coefficients[k]);
    }
    return row;
  }

  Row OldWaitingRow(size_t i) {
    const WaitingRow& waiting = old_.waiting[i];
    Row row{WaitingRowId(old_, i), waiting.reading, waiting.sigma, {}, waiting.is_expired};
    std::map<int32_t, Complex> sums;
    for (size_t k = 0; k < waiting.unknowns.size(); ++k) {
      sums[ColumnOf(waiting.unknowns[k])] += waiting.coefficients[k];
    }
    for (const auto& [column, sum] : sums) {
      if (sum != 0.0) row.entries.emplace_back(column, sum);
    }
    return row;
  }

  void Pass(Row row) {
    const auto found = pending_.find(row.id);
    if (found == pending_.end()) return Append(std::move(row));
    const RowChange* change = found->second;
    pending_.erase(found);
    if (change == nullptr) {
      ++out_.receipt.removed;
      return;
    }
    Row changed = Changed(row, *change);
    if (changed != row) {
      ++out_.receipt.changed;
      counted_.insert(change->id);
    }
    Append(std::move(changed));
  }

  void Add(const RowChange& change) {
    if (!change.reading || change.columns.empty()) {
      throw NoRow(change.id, change.reading ? ", and a new row needs a coefficient"
                                            : ", and a new row needs a reading");
    }
    Append(Changed({change.id, std::nullopt, std::nullopt, {}}, change));
    counted_.insert(change.id);
    ++out_.receipt.added;
  }

  Row Changed(Row row, const RowChange& change) {
    if (change.reading) {
      row.reading = IsMissing(*change.reading) ? std::nullopt : change.reading;
      row.is_expired = false;
    }
    if (const auto sigma = StatedSigmaOf(change.sigma, change.sigma_percent)) row.sigma = sigma;
    if (change.columns.empty()) return row;
    std::erase_if(row.entries, [&](const Entry& e) { return listed_.contains(names_[e.first]); });
    for (size_t k = 0; k < change.columns.size(); ++k) {
      if (change.coefficients[k] == 0.0) continue;
      row.entries.emplace_back(ColumnOf(changes_->unknowns[change.columns[k]]),
                               change.coefficients[k]);
    }
    std::ranges::sort(row.entries, {}, &Entry::first);
    return row;
  }

  void Append(Row row) {
    Equations& equations = out_.equations;
    if (!IsInUse(row.reading, row.sigma)) {
      WaitingRow& waiting = equations.waiting.emplace_back();
      waiting = {std::ssize(equations.ids), std::move(row.id), row.reading, row.sigma, {}, {}};
      waiting.is_expired = row.is_expired;
      for (const auto& [column, value] : row.entries) {
        waiting.unknowns.push_back(names_[column]);
        waiting.coefficients.push_back(value);
      }
      return;
    }
    equations.ids.push_back(std::move(row.id));
    equations.readings.push_back(*row.reading);
    AppendSigma(row.sigma, equations);
    for (const auto& [column, value] : row.entries) {
      matrix_.columns.push_back(column);
      matrix_.values.push_back(value);
    }
    matrix_.row_start.push_back(std::ssize(matrix_.columns));
  }

  // A row that is removed takes its correlations with it.
  void Correlate() {
    const std::unordered_set<std::string_view> removed(changes_->removed.begin(),
                                                       changes_->removed.end());
    for (const Correlation& pair : old_.correlations) {
      if (removed.contains(pair.id) || removed.contains(pair.other)) continue;
      out_.equations.correlations.push_back(pair);
    }
    for (std::string& id : SetCorrelations(changes_->correlations, out_.equations)) {
      if (counted_.insert(std::move(id)).second) ++out_.receipt.changed;
    }
  }

  bool IsNumbered(const std::string& name) const {
    const std::string last = std::to_string(old_.numbered);
    return name[0] != '0' && name.find_first_not_of("0123456789") == std::string::npos &&
           std::pair(name.size(), name) <= std::pair(last.size(), last);
  }

  Applied Finish() {
    Equations& equations = out_.equations;
    if (std::ssize(names_) > kMaxUnknowns || matrix_.height() > kMaxRowsInFile) {
      throw Error(ErrorKind::kLimit, fmt::format("a node may hold {} rows and {} unknowns at most",
                                                 kMaxRowsInFile, kMaxUnknowns));
    }
    for (size_t j = known_; j < names_.size(); ++j) {
      if (!IsNumbered(names_[j])) out_.receipt.new_unknowns.push_back(names_[j]);
    }
    if (std::ranges::all_of(equations.sigmas, [](double sigma) { return sigma == 0; })) {
      equations.sigmas.clear();
    }
    matrix_.width = std::ssize(names_);
    SetNamedCoefficients(std::move(matrix_), std::move(names_), equations);
    equations.numbered = old_.numbered;
    equations.revision = old_.revision;
    equations.notes = old_.notes;
    return std::move(out_);
  }

  const Equations& old_;
  const RowChanges* changes_ = nullptr;
  std::unordered_map<std::string_view, const RowChange*> pending_;  // Null for a removal.
  std::unordered_set<std::string_view> listed_;
  std::unordered_set<std::string> counted_;  // The rows that the receipt has as changed or added.

  std::vector<std::string> names_;
  std::unordered_map<std::string, int32_t> columns_;
  size_t known_ = 0;
  SparseMatrix matrix_;
  Applied out_;
};

}  // namespace

RowChanges ReadingsOf(const RowChanges& changes) {
  RowChanges readings;
  for (const RowChange& row : changes.rows) {
    if (row.reading) readings.rows.push_back({row.id, row.reading, {}, {}, {}});
  }
  return readings;
}

Equations Replay(const Equations& equations, std::span<const Edit> edits) {
  return Editor(equations).Replay(edits);
}

Applied ApplyChanges(const Equations& equations, const RowChanges& changes) {
  CheckChanges(changes);
  return Editor(equations).Run(changes);
}

}  // namespace treesolve
