#include "coordinator/model/summary.h"

namespace treesolve {

Choices<Status> ChoicesOf(Status) {
  return {{"converged", Status::kConverged},
          {"stopped", Status::kStopped},
          {"diverged", Status::kDiverged},
          {"partial", Status::kPartial}};
}

Choices<Answer> ChoicesOf(Answer) {
  using enum Answer;
  return {{"exact", kExact}, {"least-squares", kLeastSquares}, {"weighted", kWeighted}};
}

Choices<SigmaSource> ChoicesOf(SigmaSource) {
  return {{"given", SigmaSource::kGiven}, {"estimated", SigmaSource::kEstimated}};
}

Choices<RowState> ChoicesOf(RowState) {
  using enum RowState;
  return {{"ok", kOk},       {"suspect", kSuspect},   {"unchecked", kUnchecked},
          {"exact", kExact}, {"rejected", kRejected}, {"missing", kMissing},
          {"off", kOff},     {"expired", kExpired}};
}

std::vector<NamedNode> WithParentNames(const std::vector<NodeSummary>& nodes) {
  std::vector<NamedNode> named;
  for (const NodeSummary& node : nodes) {
    named.push_back({node, node.parent < 0 ? "" : nodes.at(node.parent).name});
  }
  return named;
}

std::vector<ExcludedRow> WithoutFigures(const std::vector<SuspectRow>& rows) {
  std::vector<ExcludedRow> bare;
  for (const SuspectRow& row : rows) bare.push_back({row.node, row.id});
  return bare;
}

int ExitCode(Status status) {
  if (status == Status::kConverged) return 0;
  return status == Status::kPartial ? 4 : 3;
}

}  // namespace treesolve
