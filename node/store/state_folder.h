#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "common/io/descriptor.h"
#include "node/store/journal.h"
#include "node/store/state_format.h"

namespace treesolve {

// The folder of --state, which one daemon holds at a time. Its one file has a snapshot and then a
// journal, so a single rename replaces both, and no crash can part them.
class StateFolder {
 public:
  // Makes the folder if need be. Throws a failure if it cannot, or if another daemon holds it.
  explicit StateFolder(const std::filesystem::path& folder);

  // Nothing if none was saved. Throws bad input for state that cannot be used. A journal goes on
  // only within the boot whose clock it has used.
  std::optional<State> Load(const std::string& boot_id);

  // Writes a snapshot with an empty journal. Returns once it would survive a power cut, or with a
  // warning if the disk cannot confirm that. If it throws, the state is as it was.
  void Save(const State& state);
  // The same with no journal, so that earlier releases can open it.
  void SaveAndClose(const State& state);
  // Keeps equations that are about to be replaced, in place of any kept before. Returns the path.
  std::filesystem::path SetAside(const State& state) const;

  // If not, it takes a Save to start one.
  bool has_journal() const { return journal_ && journal_->is_usable(); }
  // Throws a failure if there is none.
  Journal& RequireJournal();
  // Whether the journal has grown enough to pay for a Save.
  bool is_due_for_compaction() const;

 private:
  void OpenJournal(const JournalLayout& layout);

  std::filesystem::path folder_;
  Descriptor lock_;
  std::optional<Journal> journal_;
  size_t snapshot_bytes_ = 0;
  size_t counted_from_ = 0;  // The journal's end at the last try to save.
};

}  // namespace treesolve
