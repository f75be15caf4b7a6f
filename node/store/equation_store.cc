#include "node/store/equation_store.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/number.h"
#include "common/model/sigmas.h"
#include "node/store/edit/apply_changes.h"
#include "node/store/edit/check_changes.h"
#include "node/store/edit/fingerprint.h"
#include "node/store/state_folder.h"

namespace treesolve {
namespace {

// A reading that comes again unchanged is saved once in this part of the maximum age. After a kill,
// it may expire early by that much.
constexpr double kRenewalSlack = 0.25;
// Readings that fall due this close together expire in one revision.
constexpr double kExpiryMergeSeconds = 0.02;
// A thread's wait stands still through a suspend, while readings grow older.
constexpr double kLongestWaitSeconds = 1;

double ArrivalOf(const Reading& reading, double now) {
  if (std::isnan(reading.age_seconds)) return kUnknownArrival;
  return now - std::max(reading.age_seconds, 0.0);
}

// Returns why the row cannot take the reading, or "" once `values` has it.
std::string Take(const Reading& reading, const RowTable& table, RowTable::Slot slot,
                 RowValues& values) {
  if (!IsFinite(reading.value) && !IsMissing(reading.value)) {
    return fmt::format("the row {} has a reading that is not a finite number", Quoted(reading.id));
  }
  values.SetReading(reading.value);
  if (table.IsInRange(slot, values)) return "";
  return fmt::format(
      "the reading {} puts the row {} beyond the range of a double: it is too far in size from the "
      "row's coefficients and sigma",
      FormatScalar(reading.value), Quoted(reading.id));
}

}  // namespace

EquationStore::EquationStore(Equations equations, Expiry expiry)
    : expiry_(std::move(expiry)),
      file_fingerprint_(Fingerprint(equations)),
      table_(std::make_shared<Equations>(std::move(equations))) {
  StartChores();
}

EquationsHandle EquationStore::Latest() const {
  const std::lock_guard lock(reading_);
  std::shared_ptr<const Equations> latest = table_.Fold();
  if (*is_outdated_) is_outdated_ = std::make_shared<std::atomic<bool>>();
  return {std::move(latest), is_outdated_};
}

bool EquationStore::HasRow(const std::string& id) const {
  return WithTable([&](RowTable& table) { return table.Find(id).has_value(); });
}

Receipt EquationStore::Apply(const RowChanges& changes) {
  CheckChanges(changes);
  const std::lock_guard saving(saving_);
  const std::lock_guard changing(changing_);
  const double now = expiry_.clock.seconds();
  const auto values = WithTable([&](RowTable& table) { return table.Plan(changes); });
  Applied applied = values ? Applied() : ApplyChanges(*Folded(), changes);
  CheckRange(applied.equations);
  Receipt& receipt = applied.receipt;
  if (values) receipt.changed = std::ssize(*values);
  const bool alters = receipt.changed + receipt.added + receipt.removed > 0;
  receipt.revision = WithTable(std::mem_fn(&RowTable::revision)) + (alters ? 1 : 0);
  receipt.is_saved = folder_ != nullptr;

  const auto renews = [&](const RowChange& row) {
    return row.reading && !IsMissing(*row.reading) && ages_.NeedsSaving(row.id, now, slack());
  };
  const bool is_recorded = alters || std::ranges::any_of(changes.rows, renews);
  if (folder_) {
    // One that alters nothing is cut down to its readings, so that it declares no unknown.
    SavedEdit saved{{alters ? changes : ReadingsOf(changes), {}}, {}, receipt.revision};
    saved.arrivals.assign(saved.edit.changes.rows.size(), now);
    Commit(is_recorded ? &saved : nullptr);
  }

  for (const std::string& id : changes.removed) ages_.Forget(id);
  for (const RowChange& row : changes.rows) {
    if (row.reading) SetAge(row.id, !IsMissing(*row.reading), now, is_recorded);
  }
  ScheduleExpiry();
  if (alters && values) {
    Change([&](RowTable& table) { table.Set(*values); });
  } else if (alters) {
    applied.equations.revision = receipt.revision;
    RowTable next(std::make_shared<Equations>(std::move(applied.equations)));
    Change([&](RowTable& table) { std::swap(table, next); });
  }
  return receipt;
}

std::vector<RefusedReading> EquationStore::TakeReadings(std::span<const Reading> readings) {
  struct Taken {
    const std::string* id = nullptr;
    RowValues values;
    double arrival = 0;
    bool alters = false;
  };
  std::map<RowTable::Slot, Taken> taken;
  std::vector<RefusedReading> refused;

  const std::lock_guard lock(changing_);
  const double now = expiry_.clock.seconds();
  WithTable([&](RowTable& table) {
    for (const Reading& reading : readings) {
      const std::optional<RowTable::Slot> slot = table.Find(reading.id);
      if (!slot) {
        refused.push_back({reading.id, ""});
        continue;
      }
      const RowValues old = table.ValuesOf(*slot);
      RowValues values = old;
      if (std::string cause = Take(reading, table, *slot, values); !cause.empty()) {
        refused.push_back({reading.id, std::move(cause)});
        continue;
      }
      const double arrival = ArrivalOf(reading, now);
      if (values.reading && expiry_.max_age && arrival <= now - *expiry_.max_age) values.Expire();
      taken[*slot] = {&reading.id, values, arrival, values != old};
    }
  });

  RowTable::NewValues altered;
  for (const auto& [slot, row] : taken) {
    const bool has_reading = row.values.reading.has_value();
    const bool is_saved =
        row.alters || (has_reading && ages_.NeedsSaving(*row.id, row.arrival, slack()));
    SetAge(*row.id, has_reading, row.arrival, is_saved);
    if (is_saved) SaveSoon(*row.id);
    if (row.alters) altered[slot] = row.values;
  }
  ScheduleExpiry();
  if (!altered.empty()) Change([&](RowTable& table) { table.Set(altered); });
  return refused;
}

void EquationStore::Expire() {
  if (!expiry_.max_age) return;
  const std::lock_guard lock(changing_);
  RowTable::NewValues expired;
  for (const std::string& id : ages_.ArrivedBy(expiry_.clock.seconds() - *expiry_.max_age)) {
    ages_.Forget(id);
    WithTable([&](RowTable& table) {
      const std::optional<RowTable::Slot> slot = table.Find(id);
      if (!slot) return;
      (expired[*slot] = table.ValuesOf(*slot)).Expire();
      SaveSoon(id);
    });
  }
  ScheduleExpiry();
  if (!expired.empty()) Change([&](RowTable& table) { table.Set(expired); });
}

bool EquationStore::TakeFile(Equations equations) {
  const uint64_t fingerprint = Fingerprint(equations);
  const std::lock_guard saving(saving_);
  const std::lock_guard changing(changing_);
  if (fingerprint == file_fingerprint_) {
    SetNotes(std::move(equations.notes));
    return false;
  }
  const std::shared_ptr<const Equations> old = Folded();
  const bool had_updates = Fingerprint(*old) != file_fingerprint_;
  std::string kept;
  if (had_updates && folder_) {
    kept = "; they are kept in " + Printable(folder_->SetAside(Captured()).string());
  }
  Replace(std::move(equations), old->revision + 1, fingerprint);
  if (had_updates) {
    Log(LogLevel::kWarning, "the file has changed, and replaces the pushed updates" + kept);
  }
  return true;
}

void EquationStore::NoteRefusal(const std::string& cause) {
  const std::lock_guard lock(changing_);
  FileNotes notes = WithTable(std::mem_fn(&RowTable::notes));
  notes.refusal = cause;
  SetNotes(std::move(notes));
  Log(LogLevel::kError, cause);
}

void EquationStore::OnChange(std::function<void()> listener) {
  const std::lock_guard lock(changing_);
  listener_ = std::move(listener);
}

std::shared_ptr<const Equations> EquationStore::Folded() const {
  return WithTable(std::mem_fn(&RowTable::Fold));
}

void EquationStore::Change(const std::function<void(RowTable&)>& change) {
  const bool was_outdated = WithTable([&](RowTable& table) {
    change(table);
    return is_outdated_->exchange(true);
  });
  if (!was_outdated && listener_) listener_();
}

void EquationStore::SetNotes(FileNotes notes) {
  if (notes == WithTable(std::mem_fn(&RowTable::notes))) return;
  Change([&](RowTable& table) { table.SetNotes(std::move(notes)); });
}

double EquationStore::slack() const { return kRenewalSlack * expiry_.max_age.value_or(INFINITY); }

void EquationStore::SetAge(const std::string& id, bool has_reading, double arrival, bool is_saved) {
  has_reading ? ages_.Set(id, arrival, is_saved) : ages_.Forget(id);
}

void EquationStore::ScheduleExpiry() {
  const std::optional<double> earliest = ages_.earliest();
  if (!expirer_ || !expiry_.max_age || !earliest) return;
  const double left = *earliest + *expiry_.max_age - expiry_.clock.seconds();
  expirer_->RunWithin(
      Chore::Seconds(std::clamp(left + kExpiryMergeSeconds, 0.0, kLongestWaitSeconds)));
}

}  // namespace treesolve
