#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/model/equations.h"
#include "node/store/edit/apply_changes.h"
#include "node/store/reading_ages.h"

// The bytes of a node's saved state, as state.proto describes them.

namespace treesolve {

struct State {
  std::shared_ptr<const Equations> equations;
  uint64_t file_fingerprint = 0;
  // Nothing if it was saved by a release that kept no ages.
  std::optional<Arrivals> arrivals;
  std::string boot_id;  // Of the clock that timed them.
};

// One record of the journal.
struct SavedEdit {
  Edit edit;
  std::vector<double> arrivals;  // For each of the edit's rows. It counts where that has a reading.
  uint64_t revision = 0;         // Afterwards.
};

// Where the parts of a file with a journal lie.
struct JournalLayout {
  size_t start = 0;
  size_t end = 0;
  uint32_t seed = 0;
};

struct StateFile {
  State state;  // With the journal's updates.
  std::optional<JournalLayout> journal;
};

// In the lowest version that can hold it, which takes no journal.
std::string EncodeState(const State& state);
// In the version that a journal can follow.
std::string EncodeState(const State& state, JournalLayout& journal);
std::string EncodeEdit(const SavedEdit& saved);

// Throws bad input with the cause, for bytes that are damaged or from a later release.
StateFile DecodeState(std::string_view bytes);

}  // namespace treesolve
