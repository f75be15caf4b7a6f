#include "node/session/catalogue.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/base/vectors.h"
#include "common/base/version.h"
#include "common/model/correlations.h"
#include "common/model/row_ids.h"
#include "node/linalg/rows.h"
#include "node/linalg/sizes.h"
#include "node/rounds/table.h"
#include "node/store/edit/fingerprint.h"

namespace treesolve {
namespace {

SkipReason ReasonOf(const WaitingRow& row) {
  if (row.is_off()) return SkipReason::kOff;
  return row.is_expired ? SkipReason::kExpired : SkipReason::kMissing;
}

// For the skipped rows that one reply names. Both are far below the limits on a message.
constexpr size_t kMaxSkippedListed = 100'000;
constexpr size_t kMaxSkippedBytes = size_t{16} << 20;

// How far ahead of its lookup a name's slot is fetched from memory.
constexpr size_t kNamesAhead = 16;

double ReadingNorm(const Equations& equations) {
  Vector sizes(equations.rows());
  for (size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] = std::abs(equations.readings[i]) / equations.divisor(i);
  }
  return Norm(sizes);
}

std::vector<std::string> WarningsOf(const Equations& equations) {
  const FileNotes& notes = equations.notes;
  std::vector<std::string> warnings{notes.refusal};
  if (!equations.waiting.empty()) warnings.push_back(notes.empty_readings);
  warnings.insert(warnings.end(), notes.doubts.begin(), notes.doubts.end());
  std::erase(warnings, "");
  for (std::string& warning : warnings) warning = Printable(warning);
  return warnings;
}

void DescribeNoise(const Equations& equations, NodeInfo& info) {
  std::optional<size_t> first_without;
  for (size_t i = 0; i < equations.rows(); ++i) {
    if (equations.is_exact(i)) ++info.exact_rows;
    if (equations.is_exact(i) || equations.sigma(i) > 0) {
      ++info.rows_with_sigma;
    } else if (!first_without) {
      first_without = i;
    }
  }
  if (first_without && (info.rows_with_sigma > 0 || equations.rows() == 1)) {
    info.row_without_sigma = RowId(equations, *first_without);
  }
  for (const CorrelatedGroup& group : CorrelatedGroups(equations)) {
    info.correlated_rows += std::ssize(group.rows);
  }
}

template <typename S>
void MeasureRows(const Rows<S>& rows, NodeInfo& info) {
  for (size_t i = 0; i < rows.size(); ++i) {
    const double norm = rows.norms[i] * rows.weights[i];
    if (norm == 0) continue;
    info.smallest_row_norm =
        info.largest_row_norm == 0 ? norm : std::min(info.smallest_row_norm, norm);
    info.largest_row_norm = std::max(info.largest_row_norm, norm);
  }
}

template <typename S>
void Measure(const Rows<S>& rows, OpenReply& reply) {
  MeasureRows(rows, reply.nodes.front());
  reply.column_norms = ColumnNorms(rows);
  reply.column_shares = ColumnShares(rows);
}

}  // namespace

Revision RevisionOf(const Equations& equations) {
  return {.revision = equations.revision,
          .fingerprint = Fingerprint(equations),
          .reading_norm = ReadingNorm(equations)};
}

Revision RevisionWithSigmasOf(const Equations& equations) {
  Revision revision = RevisionOf(equations);
  revision.has_new_sigmas = true;
  NodeInfo info;
  DescribeNoise(equations, info);
  MeasureRows(MakeRows<double>(equations), info);
  revision.smallest_row_norm = info.smallest_row_norm;
  revision.largest_row_norm = info.largest_row_norm;
  revision.rows_with_sigma = info.rows_with_sigma;
  revision.row_without_sigma = info.row_without_sigma;
  return revision;
}

Catalogue::Catalogue(const Snapshot& snapshot) {
  const Equations& equations = snapshot.equations();
  reply_.unknowns = equations.unknowns;
  reply_.unused = equations.unused;
  reply_.numbered = equations.numbered;
  reply_.is_complex = equations.is_complex();

  NodeInfo& info = reply_.nodes.emplace_back();
  info.rows = static_cast<int64_t>(equations.rows());
  DescribeNoise(equations, info);
  for (size_t i = 0; i < equations.waiting.size(); ++i) {
    ListSkipped({WaitingRowId(equations, i), ReasonOf(equations.waiting[i])}, info);
  }
  info.nonzeros = std::ssize(equations.columns);
  info.unknowns.resize(equations.unknowns.size());
  std::iota(info.unknowns.begin(), info.unknowns.end(), 0);
  info.Revise(RevisionOf(equations));
  info.warnings = WarningsOf(equations);
  info.numbered = equations.numbered;
  info.excluded = snapshot.excluded();
  info.version = Version();
  info.ops = OfferedRounds();
  if (equations.is_complex()) {
    Measure(MakeRows<Complex>(equations), reply_);
  } else {
    Measure(real_rows_.emplace(MakeRows<double>(equations)), reply_);
  }
}

void Catalogue::Add(Child& child, OpenReply reply) {
  const std::string flaw = FlawIn(reply, child.edge.nodes);
  if (!flaw.empty()) throw WrongAnswer(child.name, flaw);
  NameLookup& unknowns = unknowns_ ? *unknowns_ : unknowns_.emplace(std::move(reply_.unknowns));
  child.edge.unknowns = reply.unknowns.size();
  reply.column_norms.resize(reply.unknowns.size());
  reply.column_shares.resize(reply.unknowns.size());
  std::vector<bool> listed(unknowns.size() + reply.unknowns.size());
  for (size_t j = 0; j < reply.unknowns.size(); ++j) {
    if (j + kNamesAhead < reply.unknowns.size()) unknowns.Prefetch(reply.unknowns[j + kNamesAhead]);
    const int32_t at = unknowns.Add(reply.unknowns[j], unknowns.Prefetch(reply.unknowns[j]));
    if (at == std::ssize(reply_.column_norms)) {
      reply_.column_norms.push_back(0);
      reply_.column_shares.push_back(0);
    }
    if (listed[at]) throw WrongAnswer(child.name, "it listed an unknown twice");
    listed[at] = true;
    child.positions.push_back(at);
    reply_.column_norms[at] = std::hypot(reply_.column_norms[at], reply.column_norms[j]);
    reply_.column_shares[at] = std::max(reply_.column_shares[at], reply.column_shares[j]);
  }
  if (std::ssize(unknowns) > kMaxUnknowns) {
    throw Error(ErrorKind::kLimit, "the system has more than the limit of " +
                                       std::to_string(kMaxUnknowns) + " unknowns");
  }

  for (NodeInfo& node : reply.nodes) {
    node.unknowns = child.ToOwnEdge(std::move(node.unknowns));
    for (SkippedRow& row : std::exchange(node.skipped, {})) ListSkipped(std::move(row), node);
    reply_.nodes.push_back(std::move(node));
  }
  for (std::string& name : reply.unused) {
    if (unknowns.Find(name, unknowns.Prefetch(name)) == NameLookup::kAbsent)
      reply_.unused.push_back(std::move(name));
  }
  reply_.numbered = std::max(reply_.numbered, reply.numbered);
  reply_.is_complex = reply_.is_complex || reply.is_complex;
}

OpenReply Catalogue::Finish() && {
  if (unknowns_) reply_.unknowns = std::move(*unknowns_).TakeNames();
  return std::move(reply_);
}

void Catalogue::ListSkipped(SkippedRow row, NodeInfo& node) {
  if (skipped_listed_ == kMaxSkippedListed || skipped_bytes_ + row.id.size() > kMaxSkippedBytes) {
    ++node.skipped_unlisted;
    return;
  }
  ++skipped_listed_;
  skipped_bytes_ += row.id.size();
  node.skipped.push_back(std::move(row));
}

}  // namespace treesolve
