#include "node/store/equation_store.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/model/row_ids.h"
#include "node/linalg/rows.h"
#include "node/store/edit/apply_changes.h"
#include "node/store/edit/fingerprint.h"
#include "node/store/state_folder.h"

namespace treesolve {
namespace {

// Equations that no solve could use must not displace good ones.
void CheckRange(const Equations& equations) {
  if (equations.is_complex()) {
    MakeRows<Complex>(equations);
  } else {
    MakeRows<double>(equations);
  }
}

}  // namespace

EquationStore::EquationStore(Equations equations)
    : file_fingerprint_(Fingerprint(equations)),
      latest_(std::make_shared<Equations>(std::move(equations))) {}

EquationStore::EquationStore(const std::function<Equations()>& read_file,
                             const std::filesystem::path& folder)
    : folder_(std::make_unique<StateFolder>(folder)) {
  std::optional<State> saved = folder_->Load();
  if (!saved) {
    Equations equations = read_file ? read_file() : Equations();
    const uint64_t fingerprint = Fingerprint(equations);
    Publish(std::move(equations), fingerprint);
    return;
  }
  file_fingerprint_ = saved->file_fingerprint;
  latest_ = std::make_shared<Equations>(std::move(saved->equations));
  try {
    if (read_file) TakeFile(read_file());
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput) throw;
    NoteRefusal(fmt::format("{}; the saved equations stay in use", error.what()));
  }
}

EquationStore::~EquationStore() = default;

std::shared_ptr<const Equations> EquationStore::Latest() const {
  const std::lock_guard lock(reading_);
  return latest_;
}

Receipt EquationStore::Apply(const RowChanges& changes) {
  const std::lock_guard lock(changing_);
  auto [equations, receipt] = ApplyChanges(*Latest(), changes);
  if (receipt.changed + receipt.added + receipt.removed > 0) {
    Publish(std::move(equations), file_fingerprint_);
  }
  receipt.revision = Latest()->revision;
  receipt.is_saved = folder_ != nullptr;
  return receipt;
}

std::vector<RefusedReading> EquationStore::TakeReadings(std::span<const Reading> readings) {
  const std::vector<std::string> ids = AllRowIds(*Latest());
  std::vector<RefusedReading> refused;
  RowChanges changes;
  for (const Reading& reading : readings) {
    if (std::ranges::find(ids, reading.id) == ids.end()) {
      refused.push_back({reading.id, ""});
    } else {
      changes.rows.push_back({reading.id, reading.value, {}, {}, {}});
    }
  }
  if (!changes.rows.empty()) Apply(changes);
  return refused;
}

bool EquationStore::TakeFile(Equations equations) {
  const std::lock_guard lock(changing_);
  const uint64_t fingerprint = Fingerprint(equations);
  if (fingerprint == file_fingerprint_) {
    SetNotes(std::move(equations.notes));
    return false;
  }
  const std::shared_ptr<const Equations> old = Latest();
  const bool had_updates = Fingerprint(*old) != file_fingerprint_;
  std::string kept;
  if (had_updates && folder_) {
    kept = "; they are kept in " + Printable(folder_->SetAside(*old, file_fingerprint_).string());
  }
  Publish(std::move(equations), fingerprint);
  if (had_updates) {
    Log(LogLevel::kWarning, "the file has changed, and replaces the pushed updates" + kept);
  }
  return true;
}

void EquationStore::NoteRefusal(const std::string& cause) {
  const std::lock_guard lock(changing_);
  FileNotes notes = Latest()->notes;
  notes.refusal = cause;
  SetNotes(std::move(notes));
  Log(LogLevel::kError, cause);
}

void EquationStore::SetNotes(FileNotes notes) {
  if (notes == Latest()->notes) return;
  Equations equations = *Latest();
  equations.notes = std::move(notes);
  Show(std::move(equations));
}

void EquationStore::OnChange(std::function<void()> listener) {
  const std::lock_guard lock(changing_);
  listener_ = std::move(listener);
}

void EquationStore::Publish(Equations equations, uint64_t file_fingerprint) {
  CheckRange(equations);
  if (const auto old = Latest()) equations.revision = old->revision + 1;
  if (folder_) folder_->Save(equations, file_fingerprint);
  file_fingerprint_ = file_fingerprint;
  Show(std::move(equations));
}

void EquationStore::Show(Equations equations) {
  std::shared_ptr<const Equations> next = std::make_shared<Equations>(std::move(equations));
  {
    const std::lock_guard lock(reading_);
    latest_.swap(next);
  }
  if (listener_) listener_();
}

}  // namespace treesolve
