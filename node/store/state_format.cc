#include "node/store/state_format.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <utility>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/vectors.h"
#include "common/io/checksum.h"
#include "common/io/set_correlations.h"
#include "common/model/sigmas.h"
#include "node/store/edit/check_changes.h"
#include "node/store/journal.h"
#include "treesolve/v1/state.pb.h"

namespace treesolve {
namespace {

constexpr std::string_view kMagic = "treesolve-state ";
constexpr int kPlainVersion = 1;
constexpr int kNoiseVersion = 2;
constexpr int kJournalVersion = 3;

std::string Header(int version, uint32_t crc, size_t size) {
  const std::string length = version < kJournalVersion ? "" : fmt::format(" {}", size);
  return fmt::format("{}{} {:08x}{}\n", kMagic, version, crc, length);
}

std::string Serialized(const google::protobuf::MessageLite& message) {
  if (message.ByteSizeLong() > INT_MAX) {
    throw Error(ErrorKind::kLimit, "the equations are past the limit of 2 GiB for --state");
  }
  return message.SerializeAsString();
}

bool Parse(std::string_view bytes, google::protobuf::MessageLite& message) {
  return bytes.size() <= INT_MAX &&
         message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

void Copy(const auto& list, auto* field) { field->Add(list.begin(), list.end()); }

template <typename T>
void Copy(const auto& field, std::vector<T>& list) {
  list.assign(field.begin(), field.end());
}

void Save(const Scalars& scalars, v1::SavedScalars* saved) {
  Copy(scalars.real, saved->mutable_real());
  Copy(scalars.imag, saved->mutable_imag());
}

Scalars Restore(const v1::SavedScalars& saved) {
  Scalars scalars;
  Copy(saved.real(), scalars.real);
  Copy(saved.imag(), scalars.imag);
  return scalars;
}

bool Holds(const Scalars& scalars, size_t count) {
  return scalars.size() == count && (scalars.imag.empty() || scalars.imag.size() == count) &&
         AllFinite(scalars.real) && AllFinite(scalars.imag);
}

void Save(const StatedSigma& sigma, v1::SavedSigma* saved) {
  saved->set_fixed(sigma.fixed);
  saved->set_percent(sigma.percent);
}

StatedSigma Restore(const v1::SavedSigma& saved) { return {saved.fixed(), saved.percent()}; }

void Save(const WaitingRow& row, int version, v1::SavedWaitingRow* saved) {
  saved->set_position(row.position);
  saved->set_id(row.id);
  saved->set_is_expired(row.is_expired);
  Copy(row.unknowns, saved->mutable_unknowns());
  Save(row.coefficients, saved->mutable_coefficients());
  if (row.sigma && version == kPlainVersion) saved->set_sigma(row.sigma->fixed);
  if (row.sigma && version > kPlainVersion) Save(*row.sigma, saved->mutable_stated_sigma());
  if (!row.reading) return;
  Scalars reading;
  reading.push_back(*row.reading);
  Save(reading, saved->mutable_reading());
}

Error Misfit() { return BadInput("it is damaged: its lists do not fit together"); }

WaitingRow Restore(const v1::SavedWaitingRow& saved) {
  WaitingRow row;
  row.position = saved.position();
  row.id = saved.id();
  row.is_expired = saved.is_expired();
  Copy(saved.unknowns(), row.unknowns);
  row.coefficients = Restore(saved.coefficients());
  if (saved.sigma() != 0) row.sigma = StatedSigma{.fixed = saved.sigma()};
  if (saved.has_stated_sigma()) row.sigma = Restore(saved.stated_sigma());
  if (!saved.has_reading()) return row;
  const Scalars reading = Restore(saved.reading());
  if (!Holds(reading, 1)) throw Misfit();
  row.reading = reading[0];
  return row;
}

// The checksum finds damage. This keeps a file that another program wrote from leading us astray.
bool IsWellFormed(const Equations& e) {
  const size_t rows = e.rows();
  const auto is_column = [&](int32_t j) { return j >= 0 && j < std::ssize(e.unknowns); };
  const auto is_sigma = [](const StatedSigma& sigma) { return FlawIn(sigma).empty(); };
  const auto is_per_row = [&](const auto& list) { return list.empty() || list.size() == rows; };
  const auto is_waiting_row = [&](const WaitingRow& row) {
    return row.position >= 0 && std::cmp_less_equal(row.position, rows) &&
           Holds(row.coefficients, row.unknowns.size()) && (!row.sigma || is_sigma(*row.sigma)) &&
           !IsInUse(row.reading, row.sigma);
  };
  return e.row_start.size() == rows + 1 && e.row_start.front() == 0 &&
         e.row_start.back() == std::ssize(e.columns) && std::ranges::is_sorted(e.row_start) &&
         std::ranges::all_of(e.columns, is_column) && Holds(e.coefficients, e.columns.size()) &&
         Holds(e.readings, rows) && is_per_row(e.sigmas) && is_per_row(e.ids) &&
         is_per_row(e.exact) && is_per_row(e.percent_sigmas) &&
         std::ranges::all_of(e.percent_sigmas, is_sigma) && e.numbered >= 0 &&
         e.numbered <= kMaxUnknowns && std::ranges::all_of(e.waiting, is_waiting_row) &&
         std::ranges::is_sorted(e.waiting, {}, &WaitingRow::position);
}

void Save(const Correlation& pair, v1::SavedCorrelation* saved) {
  saved->set_id(pair.id);
  saved->set_other(pair.other);
  saved->set_value(pair.value);
}

Correlation Restore(const v1::SavedCorrelation& saved) {
  return {saved.id(), saved.other(), saved.value()};
}

std::string EncodeBody(const State& state, int version) {
  const Equations& equations = *state.equations;
  v1::SavedState saved;
  saved.set_revision(equations.revision);
  saved.set_file_fingerprint(state.file_fingerprint);
  Copy(equations.unknowns, saved.mutable_unknowns());
  Copy(equations.unused, saved.mutable_unused());
  saved.set_numbered(equations.numbered);
  Copy(equations.row_start, saved.mutable_row_start());
  Copy(equations.columns, saved.mutable_columns());
  Save(equations.coefficients, saved.mutable_coefficients());
  Save(equations.readings, saved.mutable_readings());
  Copy(equations.sigmas, saved.mutable_sigmas());
  Copy(equations.ids, saved.mutable_ids());
  for (const WaitingRow& row : equations.waiting) Save(row, version, saved.add_waiting());
  Copy(equations.exact, saved.mutable_exact());
  for (const StatedSigma& sigma : equations.percent_sigmas) Save(sigma, saved.add_percent_sigmas());
  for (const Correlation& pair : equations.correlations) Save(pair, saved.add_correlations());
  if (state.arrivals) {
    v1::SavedAges& ages = *saved.mutable_ages();
    ages.set_boot_id(state.boot_id);
    for (const auto& [id, arrival] : *state.arrivals) {
      ages.add_ids(id);
      ages.add_arrivals(arrival);
    }
  }
  return Serialized(saved);
}

Equations Restore(const v1::SavedState& saved) {
  Equations equations;
  equations.revision = saved.revision();
  Copy(saved.unknowns(), equations.unknowns);
  Copy(saved.unused(), equations.unused);
  equations.numbered = saved.numbered();
  Copy(saved.row_start(), equations.row_start);
  Copy(saved.columns(), equations.columns);
  equations.coefficients = Restore(saved.coefficients());
  equations.readings = Restore(saved.readings());
  Copy(saved.sigmas(), equations.sigmas);
  Copy(saved.ids(), equations.ids);
  for (const auto& row : saved.waiting()) equations.waiting.push_back(Restore(row));
  Copy(saved.exact(), equations.exact);
  for (const auto& sigma : saved.percent_sigmas())
    equations.percent_sigmas.push_back(Restore(sigma));
  if (!IsWellFormed(equations)) throw Misfit();
  std::vector<Correlation> pairs;
  for (const auto& pair : saved.correlations()) pairs.push_back(Restore(pair));
  SetCorrelations(pairs, equations);
  return equations;
}

RowChange Restore(const v1::SavedRowChange& saved) {
  RowChange row;
  row.id = saved.id();
  Copy(saved.columns(), row.columns);
  row.coefficients = Restore(saved.coefficients());
  if (!Holds(row.coefficients, row.columns.size())) throw Misfit();
  if (saved.has_sigma()) {
    row.sigma = saved.sigma().fixed();
    row.sigma_percent = saved.sigma().percent();
  }
  if (!saved.has_reading()) return row;
  const Scalars reading = Restore(saved.reading());
  if (reading.size() != 1) throw Misfit();
  row.reading = reading[0];
  return row;
}

Edit Restore(const v1::SavedUpdate& saved) {
  Edit edit;
  Copy(saved.unknowns(), edit.changes.unknowns);
  for (const auto& row : saved.rows()) edit.changes.rows.push_back(Restore(row));
  Copy(saved.removed(), edit.changes.removed);
  for (const auto& pair : saved.correlations()) edit.changes.correlations.push_back(Restore(pair));
  Copy(saved.expired(), edit.expired);
  CheckChanges(edit.changes);
  return edit;
}

void ReplayJournal(const std::vector<std::string_view>& records, Equations& equations,
                   ReadingAges& ages) {
  std::vector<Edit> edits;
  uint64_t revision = equations.revision;
  for (const std::string_view record : records) {
    v1::SavedUpdate saved;
    if (!Parse(record, saved)) throw Misfit();
    const Edit& edit = edits.emplace_back(Restore(saved));
    revision = saved.revision();
    for (int k = 0; k < saved.rows_size(); ++k) {
      const RowChange& row = edit.changes.rows[k];
      if (!row.reading) continue;
      IsMissing(*row.reading) ? ages.Forget(row.id) : ages.Set(row.id, saved.rows(k).arrival());
    }
    for (const std::string& id : edit.changes.removed) ages.Forget(id);
    for (const std::string& id : edit.expired) ages.Forget(id);
  }
  if (revision == equations.revision) return;  // They only renew readings.
  equations = Replay(equations, edits);
  equations.revision = revision;
  SetCorrelations({}, equations);
}

ReadingAges Restore(const v1::SavedAges& saved) {
  if (saved.ids_size() != saved.arrivals_size()) throw Misfit();
  ReadingAges ages;
  for (int k = 0; k < saved.ids_size(); ++k) ages.Set(saved.ids(k), saved.arrivals(k));
  return ages;
}

}  // namespace

std::string EncodeState(const State& state) {
  const int version = HasPlainNoise(*state.equations) ? kPlainVersion : kNoiseVersion;
  const std::string body = EncodeBody(state, version);
  return Header(version, Crc32(body), body.size()) + body;
}

std::string EncodeState(const State& state, JournalLayout& journal) {
  const std::string body = EncodeBody(state, kJournalVersion);
  journal.seed = Crc32(body);
  std::string bytes = Header(kJournalVersion, journal.seed, body.size()) + body;
  journal.start = journal.end = bytes.size();
  return bytes;
}

std::string EncodeEdit(const SavedEdit& saved) {
  const RowChanges& changes = saved.edit.changes;
  v1::SavedUpdate update;
  Copy(changes.unknowns, update.mutable_unknowns());
  for (size_t k = 0; k < changes.rows.size(); ++k) {
    const RowChange& row = changes.rows[k];
    v1::SavedRowChange& entry = *update.add_rows();
    entry.set_id(row.id);
    if (row.reading) {
      Scalars reading;
      reading.push_back(*row.reading);
      Save(reading, entry.mutable_reading());
      entry.set_arrival(saved.arrivals[k]);
    }
    if (const auto sigma = StatedSigmaOf(row.sigma, row.sigma_percent)) {
      Save(*sigma, entry.mutable_sigma());
    }
    Copy(row.columns, entry.mutable_columns());
    if (!row.columns.empty()) Save(row.coefficients, entry.mutable_coefficients());
  }
  Copy(changes.removed, update.mutable_removed());
  for (const Correlation& pair : changes.correlations) Save(pair, update.add_correlations());
  Copy(saved.edit.expired, update.mutable_expired());
  update.set_revision(saved.revision);
  return Serialized(update);
}

StateFile DecodeState(std::string_view bytes) {
  if (!bytes.starts_with(kMagic)) throw BadInput("it is not a node's saved state");
  int version = 0;
  std::from_chars(bytes.data() + kMagic.size(), bytes.data() + bytes.size(), version);
  if (version > kJournalVersion) {
    throw BadInput(fmt::format("it is of version {}, from a later release; this one reads up to {}",
                               version, kJournalVersion));
  }
  const std::string_view header = bytes.substr(0, bytes.find('\n') + 1);
  size_t length = bytes.size();
  if (version == kJournalVersion) {
    std::from_chars(header.data() + (header.rfind(' ') + 1), header.data() + header.size(), length);
  }
  const std::string_view body = bytes.substr(header.size(), length);
  const uint32_t crc = Crc32(body);
  v1::SavedState saved;
  if (version < kPlainVersion || header != Header(version, crc, body.size()) ||
      !Parse(body, saved)) {
    throw BadInput("it is damaged: its checksum does not match");
  }

  StateFile file;
  Equations equations = Restore(saved);
  ReadingAges ages = Restore(saved.ages());
  if (version == kJournalVersion) {
    const size_t start = header.size() + body.size();
    const JournalContents journal = ReadJournal(bytes, start, crc);
    ReplayJournal(journal.records, equations, ages);
    file.journal = {.start = start, .end = journal.end, .seed = crc};
  }
  file.state.equations = std::make_shared<Equations>(std::move(equations));
  file.state.file_fingerprint = saved.file_fingerprint();
  if (saved.has_ages()) file.state.arrivals = ages.All();
  file.state.boot_id = saved.ages().boot_id();
  return file;
}

}  // namespace treesolve
