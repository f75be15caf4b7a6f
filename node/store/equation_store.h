#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "common/model/equations.h"
#include "common/model/row_changes.h"

namespace treesolve {

class StateFolder;

// A node's equations as they change. Each revision is immutable, so a solve keeps the one that it
// took. A change applies whole or not at all. Any thread may use it.
class EquationStore {
 public:
  // In memory alone.
  explicit EquationStore(Equations equations = {});
  // Also in a folder. `read_file` is empty for a node with no file. What was saved there stands
  // unless the file has changed since; if the file is bad, that is logged and the saved state
  // stands too.
  EquationStore(const std::function<Equations()>& read_file, const std::filesystem::path& folder);
  ~EquationStore();

  std::shared_ptr<const Equations> Latest() const;

  Receipt Apply(const RowChanges& changes);
  // For a feed: takes each reading that it can, as one revision, and returns the others. It does not
  // wait for the disk.
  std::vector<RefusedReading> TakeReadings(std::span<const Reading> readings);
  // Takes what the file holds now in place of everything, updates included. Returns false, and
  // takes only the notes, if that is what the file held before.
  bool TakeFile(Equations equations);
  // Has solves say why the file is not in use, until it is taken again.
  void NoteRefusal(const std::string& cause);

  // The listener runs after each change, on the thread that made it. Empty removes it.
  void OnChange(std::function<void()> listener);

 private:
  void Publish(Equations equations, uint64_t file_fingerprint);
  void SetNotes(FileNotes notes);
  void Show(Equations equations);

  std::mutex changing_;  // Held through a change, which may wait for the disk. Guards these three.
  std::unique_ptr<StateFolder> folder_;
  uint64_t file_fingerprint_ = 0;
  std::function<void()> listener_;

  mutable std::mutex reading_;
  std::shared_ptr<const Equations> latest_;
};

}  // namespace treesolve
