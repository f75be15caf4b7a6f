// The part of EquationStore that keeps its folder up to date.

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/model/row_ids.h"
#include "node/store/edit/fingerprint.h"
#include "node/store/equation_store.h"
#include "node/store/state_folder.h"

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

// What feeds set is merged for this long. A kill loses no more.
constexpr std::chrono::milliseconds kWriteDelay{100};
// And a power cut no more than this.
constexpr std::chrono::seconds kSyncPeriod{5};
constexpr std::chrono::seconds kRetryPeriod{5};

std::string NotSaved(const std::exception& error) {
  return fmt::format("{}; a restart may lose the latest readings from feeds", error.what());
}

}  // namespace

EquationStore::EquationStore(const std::function<Equations()>& read_file,
                             const std::filesystem::path& folder, Expiry expiry)
    : expiry_(std::move(expiry)),
      folder_(std::make_unique<StateFolder>(folder)),
      table_(std::make_shared<Equations>()) {
  if (const std::optional<State> saved = folder_->Load(expiry_.clock.boot_id)) {
    Restore(*saved, read_file);
  } else {
    Equations equations = read_file ? read_file() : Equations();
    const uint64_t revision = equations.revision;
    const uint64_t fingerprint = Fingerprint(equations);
    Replace(std::move(equations), revision, fingerprint);
  }
  Expire();
  // This starts a journal if there is none, so that the first update costs no more than the others.
  Flush();
  StartChores();
}

EquationStore::~EquationStore() {
  if (expirer_) expirer_->Stop();
  if (saver_) saver_->Stop();
  if (!folder_) return;
  // The program may be ended before a large snapshot is written.
  Flush();
  try {
    folder_->SaveAndClose(Captured());
  } catch (const std::exception& error) {
    Log(LogLevel::kWarning, fmt::format("{}; the state keeps its journal", error.what()));
  }
}

void EquationStore::Restore(const State& saved, const std::function<Equations()>& read_file) {
  file_fingerprint_ = saved.file_fingerprint;
  table_ = RowTable(saved.equations);
  const double now = expiry_.clock.seconds();
  const bool is_same_boot = !saved.boot_id.empty() && saved.boot_id == expiry_.clock.boot_id;
  if (saved.arrivals) {
    for (const auto& [id, arrival] : *saved.arrivals) {
      ages_.Set(id, is_same_boot && arrival <= now ? arrival : kUnknownArrival);
    }
  }
  const bool lacks_ages = !saved.arrivals && Fingerprint(*saved.equations) != file_fingerprint_;
  if (lacks_ages) GuessAges(nullptr);
  if (!read_file) return;
  try {
    Equations file = read_file();
    if (lacks_ages && Fingerprint(file) == file_fingerprint_) GuessAges(&file);
    TakeFile(std::move(file));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput) throw;
    if (lacks_ages && expiry_.max_age) {
      throw BadInput(fmt::format(
          "{}; mend it, since --max-age needs it once to tell which saved readings were pushed",
          error.what()));
    }
    NoteRefusal(fmt::format("{}; the saved equations stay in use", error.what()));
  }
}

// For state that does not say which readings were pushed: all that the file does not have.
void EquationStore::GuessAges(const Equations* file) {
  RowTable filed(std::make_shared<Equations>(file != nullptr ? *file : Equations()));
  for (const std::string& id : AllRowIds(*Folded())) {
    const auto reading_in = [&](RowTable& table) {
      const std::optional<RowTable::Slot> slot = table.Find(id);
      return slot ? table.ValuesOf(*slot).reading : std::nullopt;
    };
    const std::optional<Complex> reading = WithTable(reading_in);
    SetAge(id, reading && reading != reading_in(filed), kUnknownArrival, /*is_saved=*/true);
  }
}

void EquationStore::StartChores() {
  if (folder_) saver_.emplace([this] { return SaveInBackground(); });
  if (!expiry_.max_age) return;
  expirer_.emplace([this] {
    Expire();
    return std::nullopt;
  });
  const std::lock_guard lock(changing_);
  ScheduleExpiry();
}

State EquationStore::Captured() const {
  return {Folded(), file_fingerprint_, ages_.All(), expiry_.clock.boot_id};
}

void EquationStore::Replace(Equations equations, uint64_t revision, uint64_t file_fingerprint) {
  // Equations that no solve could use must not displace good ones.
  CheckRange(equations);
  equations.revision = revision;
  const auto shared = std::make_shared<const Equations>(std::move(equations));
  if (folder_) folder_->Save({shared, file_fingerprint, Arrivals(), expiry_.clock.boot_id});
  file_fingerprint_ = file_fingerprint;
  ages_ = {};
  unsaved_.clear();
  being_saved_.clear();
  RowTable next(shared);
  Change([&](RowTable& table) { std::swap(table, next); });
}

void EquationStore::SaveSoon(const std::string& id) {
  if (!folder_) return;
  if (unsaved_.empty() && saver_) saver_->RunWithin(kWriteDelay);
  unsaved_.insert(id);
}

// Even with no edit, since the update may repeat a reading that a feed has only just set.
void EquationStore::Commit(const SavedEdit* edit) {
  // It sees to compaction, and to what a failure here leaves unsaved.
  if (saver_) saver_->RunWithin(kWriteDelay);
  PrepareSave(/*is_whole=*/false)();
  Journal& journal = folder_->RequireJournal();
  edit != nullptr ? journal.Commit(EncodeEdit(*edit)) : journal.Sync();
}

std::function<void()> EquationStore::PrepareSave(bool is_whole) {
  being_saved_.merge(unsaved_);
  unsaved_ = std::unordered_set<std::string>();
  const auto done = [this] { being_saved_ = std::unordered_set<std::string>(); };
  if (is_whole || !folder_->has_journal()) {
    return [this, done, state = Captured()] {
      folder_->Save(state);
      done();
    };
  }
  if (being_saved_.empty()) return done;
  SavedEdit saved;
  WithTable([&](RowTable& table) {
    saved.revision = table.revision();
    for (const std::string& id : being_saved_) {
      const std::optional<RowTable::Slot> slot = table.Find(id);
      if (!slot) continue;
      const RowValues values = table.ValuesOf(*slot);
      if (values.is_expired) {
        saved.edit.expired.push_back(id);
      } else {
        saved.edit.changes.rows.push_back({id, values.reading.value_or(NAN), {}, {}, {}});
        saved.arrivals.push_back(ages_.ArrivalOf(id));
      }
    }
  });
  return [this, done, saved = std::move(saved)] {
    folder_->RequireJournal().Append(EncodeEdit(saved));
    done();
  };
}

void EquationStore::Save(bool is_whole) {
  std::unique_lock lock(changing_);
  const std::function<void()> write = PrepareSave(is_whole);
  lock.unlock();
  write();
}

void EquationStore::Flush() {
  if (!folder_) return;
  const std::lock_guard lock(saving_);
  try {
    Save(/*is_whole=*/false);
    folder_->RequireJournal().Sync();
  } catch (const std::exception& error) {
    failures_.Write(NotSaved(error));
    if (saver_) saver_->RunWithin(kRetryPeriod);
  }
}

std::optional<Chore::Seconds> EquationStore::SaveInBackground() {
  const std::lock_guard lock(saving_);
  const Clock::time_point now = Clock::now();
  if (now < next_try_) return next_try_ - now;
  try {
    Save(/*is_whole=*/false);
    if (folder_->is_due_for_compaction()) Save(/*is_whole=*/true);
    Journal& journal = folder_->RequireJournal();
    if (journal.is_synced()) return std::nullopt;
    if (now < next_sync_) return next_sync_ - now;
    next_sync_ = now + kSyncPeriod;
    journal.Sync();
    return std::nullopt;
  } catch (const std::exception& error) {
    failures_.Write(NotSaved(error));
    next_try_ = now + kRetryPeriod;
    return kRetryPeriod;
  }
}

}  // namespace treesolve
