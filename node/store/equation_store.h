#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "common/base/bounded_log.h"
#include "common/model/equations.h"
#include "common/model/row_changes.h"
#include "node/store/boot_clock.h"
#include "node/store/chore.h"
#include "node/store/edit/equations_handle.h"
#include "node/store/reading_ages.h"
#include "node/store/row_table.h"

namespace treesolve {

class StateFolder;
struct SavedEdit;
struct State;

struct Expiry {
  // In seconds, for readings that a feed or an update has set. Nothing if they last for ever.
  std::optional<double> max_age;
  BootClock clock = BootClock::OfMachine();
};

// A node's equations as they change. Each revision is immutable, so a solve keeps the one that it
// took. A change applies whole or not at all. Any thread may use it.
class EquationStore {
 public:
  // In memory alone.
  explicit EquationStore(Equations equations = {}, Expiry expiry = {});
  // Also in a folder. `read_file` is empty for a node with no file. What was saved there stands
  // unless the file has changed since; if the file is bad, that is logged and the saved state
  // stands too.
  EquationStore(const std::function<Equations()>& read_file, const std::filesystem::path& folder,
                Expiry expiry = {});
  // Leaves the folder with no journal.
  ~EquationStore();

  // The first call after any number of changes copies the equations.
  EquationsHandle Latest() const;
  bool HasRow(const std::string& id) const;

  // Returns once it is on the disk. Readings and sigmas cost time in proportion to their number,
  // and anything else in proportion to the node.
  Receipt Apply(const RowChanges& changes);
  // For a feed: takes each reading that it can, as one revision, and returns the others. They reach
  // the disk later.
  std::vector<RefusedReading> TakeReadings(std::span<const Reading> readings);
  // Takes what the file holds now in place of everything, updates included. Returns false, and
  // takes only the notes, if that is what the file held before.
  bool TakeFile(Equations equations);
  // Has solves say why the file is not in use, until it is taken again.
  void NoteRefusal(const std::string& cause);

  // The store's own threads do these two in good time.
  // Drops the readings that are too old, as one revision.
  void Expire();
  // Puts all that feeds have set on the disk, or logs why it cannot.
  void Flush();

  // The listener runs when a change outdates what Latest last gave, on the thread that made the
  // change. Empty removes it.
  void OnChange(std::function<void()> listener);

 private:
  // Each of these needs `changing_`.
  template <typename Action>
  auto WithTable(Action action) const {
    const std::lock_guard lock(reading_);
    return action(table_);
  }
  std::shared_ptr<const Equations> Folded() const;
  void Change(const std::function<void(RowTable&)>& change);
  void SetNotes(FileNotes notes);
  double slack() const;
  void SetAge(const std::string& id, bool has_reading, double arrival, bool is_saved);
  void SaveSoon(const std::string& id);
  void ScheduleExpiry();
  State Captured() const;

  // In equation_store_saving.cc.
  void Restore(const State& saved, const std::function<Equations()>& read_file);
  void GuessAges(const Equations* file);
  void StartChores();
  // These need `saving_` and `changing_`. What PrepareSave returns needs only the first.
  void Replace(Equations equations, uint64_t revision, uint64_t file_fingerprint);
  void Commit(const SavedEdit* edit);
  std::function<void()> PrepareSave(bool is_whole);
  // These need `saving_` alone.
  void Save(bool is_whole);
  std::optional<Chore::Seconds> SaveInBackground();

  const Expiry expiry_;

  // The locks are taken in this order.
  std::mutex saving_;  // Held while the disk is in use.
  std::unique_ptr<StateFolder> folder_;
  std::unordered_set<std::string> being_saved_;  // From `unsaved_`, until a write succeeds.
  std::chrono::steady_clock::time_point next_sync_;
  std::chrono::steady_clock::time_point next_try_;
  BoundedLog failures_{LogLevel::kError};

  // Held through a change. Only Apply and TakeFile wait for the disk with it.
  std::mutex changing_;
  uint64_t file_fingerprint_ = 0;
  ReadingAges ages_;
  std::unordered_set<std::string> unsaved_;  // The rows whose readings the folder lacks.
  std::function<void()> listener_;

  mutable std::mutex reading_;
  mutable RowTable table_;
  mutable std::shared_ptr<std::atomic<bool>> is_outdated_ = std::make_shared<std::atomic<bool>>();

  std::optional<Chore> saver_;
  std::optional<Chore> expirer_;
};

}  // namespace treesolve
