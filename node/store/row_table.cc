#include "node/store/row_table.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "common/base/error.h"
#include "common/model/row_ids.h"
#include "common/model/sigmas.h"
#include "node/linalg/rows.h"
#include "node/store/edit/apply_changes.h"

namespace treesolve {
namespace {

// For a list that is empty unless some row needs it.
template <typename T>
void SetSparsely(const T& item, size_t row, size_t rows, std::vector<T>& list) {
  if (list.empty() && item == T()) return;
  list.resize(rows);
  list[row] = item;
}

template <typename T>
void ClearIfUnneeded(std::vector<T>& list) {
  if (std::ranges::all_of(list, [](const T& item) { return item == T(); })) list.clear();
}

bool IsExact(const std::optional<StatedSigma>& sigma) { return sigma && sigma->is_exact(); }

}  // namespace

void RowValues::SetReading(Complex value) {
  reading = IsMissing(value) ? std::nullopt : std::optional(value);
  is_expired = false;
}

void RowValues::Expire() {
  reading.reset();
  is_expired = true;
}

void CheckRange(const Equations& equations) {
  if (equations.is_complex()) {
    MakeRows<Complex>(equations);
  } else {
    MakeRows<double>(equations);
  }
}

RowTable::RowTable(std::shared_ptr<const Equations> equations)
    : base_(std::move(equations)), revision_(base_->revision) {}

std::optional<RowTable::Slot> RowTable::Find(const std::string& id) {
  if (slots_.empty()) {
    const size_t count = base_->rows() + base_->waiting.size();
    std::unordered_map<std::string, Slot> slots(count);
    for (Slot slot = 0; slot < count; ++slot) slots.try_emplace(IdOf(slot), slot);
    slots_ = std::move(slots);
  }
  const auto found = slots_.find(id);
  if (found == slots_.end()) return std::nullopt;
  return found->second;
}

RowTable::Place RowTable::PlaceOf(Slot slot) const {
  const std::vector<WaitingRow>& waiting = base_->waiting;
  const auto slot_of = [&](const WaitingRow& row) {
    return static_cast<Slot>(row.position + (&row - waiting.data()));
  };
  const auto next = std::ranges::lower_bound(waiting, slot, {}, slot_of);
  const auto before = static_cast<size_t>(next - waiting.begin());
  if (next != waiting.end() && slot_of(*next) == slot) return {.is_waiting = true, .index = before};
  return {.is_waiting = false, .index = slot - before};
}

std::string RowTable::IdOf(Slot slot) const {
  const auto [is_waiting, i] = PlaceOf(slot);
  return is_waiting ? WaitingRowId(*base_, i) : RowId(*base_, i);
}

RowValues RowTable::ValuesOf(Slot slot) const {
  if (const auto found = pending_.find(slot); found != pending_.end()) return found->second;
  const auto [is_waiting, i] = PlaceOf(slot);
  if (!is_waiting) return {base_->readings[i], StatedSigmaOf(*base_, i)};
  const WaitingRow& row = base_->waiting[i];
  return {row.reading, row.sigma, row.is_expired};
}

bool RowTable::IsInRange(Slot slot, const RowValues& values) const {
  if (!values.reading || !IsInUse(values.reading, values.sigma)) return true;
  Equations alone;
  if (const auto [is_waiting, i] = PlaceOf(slot); is_waiting) {
    const WaitingRow& row = base_->waiting[i];
    std::map<std::string_view, Complex> sums;
    for (size_t k = 0; k < row.unknowns.size(); ++k) sums[row.unknowns[k]] += row.coefficients[k];
    for (const auto& entry : sums) alone.coefficients.push_back(entry.second);
  } else {
    for (int64_t k = base_->row_start[i]; k < base_->row_start[i + 1]; ++k) {
      alone.coefficients.push_back(base_->coefficients[k]);
    }
  }
  alone.columns.resize(alone.coefficients.size());
  alone.row_start.push_back(std::ssize(alone.columns));
  alone.readings.push_back(*values.reading);
  AppendSigma(values.sigma, alone);
  try {
    CheckRange(alone);
    return true;
  } catch (const Error&) {
    return false;
  }
}

std::optional<RowTable::NewValues> RowTable::Plan(const RowChanges& changes) {
  const auto sets_coefficients = [](const RowChange& row) { return !row.columns.empty(); };
  if (!changes.removed.empty() || !changes.correlations.empty() ||
      std::ranges::any_of(changes.rows, sets_coefficients)) {
    return std::nullopt;
  }
  NewValues planned;
  for (const RowChange& change : changes.rows) {
    const std::optional<Slot> slot = Find(change.id);
    if (!slot) return std::nullopt;
    const RowValues old = ValuesOf(*slot);
    RowValues values = old;
    if (change.reading) values.SetReading(*change.reading);
    if (const auto sigma = StatedSigmaOf(change.sigma, change.sigma_percent)) values.sigma = sigma;
    if (values == old) continue;
    // A correlated row may not be exact.
    const bool turns_exact = IsExact(values.sigma) && !IsExact(old.sigma);
    if ((turns_exact && !base_->correlations.empty()) || !IsInRange(*slot, values)) {
      return std::nullopt;
    }
    planned[*slot] = values;
  }
  return planned;
}

void RowTable::Set(const NewValues& values) {
  for (const auto& [slot, row] : values) pending_[slot] = row;
  ++revision_;
}

void RowTable::SetNotes(FileNotes notes) {
  auto noted = std::make_shared<Equations>(*base_);
  noted->notes = std::move(notes);
  base_ = std::move(noted);
}

std::shared_ptr<const Equations> RowTable::Fold() {
  if (base_->revision == revision_) return base_;
  auto next = std::make_shared<Equations>(KeepsShape() ? Patched() : Rebuilt());
  next->revision = revision_;
  base_ = std::move(next);
  pending_.clear();
  return base_;
}

bool RowTable::KeepsShape() const {
  return std::ranges::all_of(pending_, [this](const auto& entry) {
    const RowValues& values = entry.second;
    const Place place = PlaceOf(entry.first);
    if (place.is_waiting) return !IsInUse(values.reading, values.sigma);
    return IsInUse(values.reading, values.sigma) &&
           IsExact(values.sigma) == base_->is_exact(place.index);
  });
}

Equations RowTable::Patched() const {
  Equations next = *base_;
  const size_t rows = next.rows();
  for (const auto& [slot, values] : pending_) {
    const auto [is_waiting, i] = PlaceOf(slot);
    if (is_waiting) {
      WaitingRow& row = next.waiting[i];
      row.reading = values.reading;
      row.sigma = values.sigma;
      row.is_expired = values.is_expired;
      continue;
    }
    const Complex reading = values.reading.value_or(0);
    const StatedSigma sigma = values.sigma.value_or(StatedSigma());
    next.readings.real[i] = reading.real();
    SetSparsely(reading.imag(), i, rows, next.readings.imag);
    SetSparsely(sigma.At(reading), i, rows, next.sigmas);
    SetSparsely(sigma.percent > 0 ? sigma : StatedSigma(), i, rows, next.percent_sigmas);
  }
  ClearIfUnneeded(next.readings.imag);
  ClearIfUnneeded(next.percent_sigmas);
  return next;
}

Equations RowTable::Rebuilt() const {
  Edit edit;
  for (const auto& [slot, values] : pending_) {
    RowChange& change = edit.changes.rows.emplace_back();
    change.id = IdOf(slot);
    change.reading = values.reading.value_or(NAN);
    if (values.is_expired) edit.expired.push_back(change.id);
    if (!values.sigma) continue;
    change.sigma = values.sigma->fixed;
    change.sigma_percent = values.sigma->percent;
  }
  return Replay(*base_, {&edit, 1});
}

}  // namespace treesolve
