#include "node/store/state_folder.h"

#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/byte_reader.h"
#include "common/io/output_file.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr const char* kState = "state";
constexpr const char* kReplaced = "state.replaced";

// A journal may grow as large as its snapshot, so compaction at most doubles what is written. A
// small snapshot waits for this much, since writing it also costs two syncs.
constexpr size_t kLeastJournalBytes = size_t{1} << 20;

Error Unusable(const fs::path& folder, const std::string& cause) {
  return Failure(fmt::format("--state {}: {}", Printable(folder.string()), cause));
}

const fs::path& Made(const fs::path& folder) {
  std::error_code error;
  if (fs::create_directories(folder, error)) {
    // The folder's own name must reach the disk too.
    if (const Descriptor parent(folder / "..", O_RDONLY); parent.is_open()) fsync(parent.fd());
  }
  if (error) throw Unusable(folder, error.message());
  return folder;
}

}  // namespace

StateFolder::StateFolder(const fs::path& folder)
    : folder_(folder), lock_(Made(folder), O_RDONLY | O_DIRECTORY) {
  if (!lock_.is_open() || flock(lock_.fd(), LOCK_EX | LOCK_NB) != 0) {
    throw Unusable(folder, errno == EWOULDBLOCK
                               ? "another daemon is using it; give each node a folder of its own"
                               : std::generic_category().message(errno));
  }
  RemoveDrafts(folder);
}

std::optional<State> StateFolder::Load(const std::string& boot_id) {
  const fs::path path = folder_ / kState;
  if (!fs::exists(path)) return std::nullopt;
  ByteReader reader(path);
  std::string bytes;
  while (reader.Append(bytes)) continue;
  StateFile file;
  try {
    file = DecodeState(bytes);
  } catch (const Error& error) {
    throw BadInput(fmt::format("{}: {}; move it away to start from the equations' file alone",
                               reader.name(), error.what()));
  }
  if (file.journal && file.journal->end < bytes.size()) {
    Log(LogLevel::kWarning,
        fmt::format(
            "{}: its last {} bytes are not a whole update, as after a crash, and are dropped",
            reader.name(), bytes.size() - file.journal->end));
  }
  if (file.journal && file.state.boot_id == boot_id && reader.known_size() == bytes.size()) {
    OpenJournal(*file.journal);
  }
  return std::move(file.state);
}

void StateFolder::Save(const State& state) {
  if (journal_) counted_from_ = journal_->end();
  JournalLayout layout;
  WriteFileAtomically(folder_ / kState, EncodeState(state, layout));
  OpenJournal(layout);
}

void StateFolder::SaveAndClose(const State& state) {
  WriteFileAtomically(folder_ / kState, EncodeState(state));
  journal_.reset();
}

fs::path StateFolder::SetAside(const State& state) const {
  fs::path path = folder_ / kReplaced;
  WriteFileAtomically(path, EncodeState(state));
  return path;
}

Journal& StateFolder::RequireJournal() {
  if (!journal_) throw Unusable(folder_, "its journal cannot be written");
  return *journal_;
}

bool StateFolder::is_due_for_compaction() const {
  return journal_ &&
         journal_->end() > counted_from_ + std::max(snapshot_bytes_, kLeastJournalBytes);
}

void StateFolder::OpenJournal(const JournalLayout& layout) {
  snapshot_bytes_ = counted_from_ = layout.start;
  try {
    journal_.emplace(folder_ / kState, layout.end, layout.seed);
  } catch (const Error& error) {
    // The state stands all the same, and the next update tries again.
    Log(LogLevel::kWarning, error.what());
  }
}

}  // namespace treesolve
