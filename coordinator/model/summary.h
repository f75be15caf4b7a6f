#pragma once

#include <cstdint>

#include "coordinator/model/options.h"

// The outcome of a solve. Each field is a member of a group and a row of ForEachField.

namespace treesolve {

enum class Status { kConverged, kStopped, kDiverged, kPartial };

enum class Answer {
  kExact,         // Ax = b holds.
  kLeastSquares,  // x minimises ‖Ax − b‖, with damping if that was asked for.
  kWeighted,      // A Kaczmarz limit of an inconsistent system: it depends on omega and the tree.
};

Choices<Status> ChoicesOf(Status);
Choices<Answer> ChoicesOf(Answer);

enum class SigmaSource {
  kGiven,      // Every row has a sigma.
  kEstimated,  // From the residuals: one factor for all rows.
};

enum class RowState { kOk, kSuspect, kUnchecked, kExact, kRejected, kMissing, kOff, kExpired };

Choices<SigmaSource> ChoicesOf(SigmaSource);
Choices<RowState> ChoicesOf(RowState);

struct NodeSummary {
  std::string name;
  int parent = -1;  // A position in Summary::nodes, or -1 for the root.
  int64_t rows = 0;
  double residual_norm = 0;  // NaN where it could not be measured.
  uint64_t bytes = 0;        // Both ways, on the edge above this node.
  uint64_t revision = 0;     // Of its equations; 0 if it does not count them.
};

struct SuspectRow {
  std::string node;
  std::string id;
  double residual = 0;  // b − a·x in the units of the reading; its modulus if x is complex.
  double score = 0;     // Its size in standard deviations. NaN for an unchecked row.
};

// The rows that fit worst.
struct Suspects {
  std::vector<SuspectRow> rows;  // Worst first. Empty where every equation holds.
  // Whether the scores allow for how far each row pulls x towards itself.
  bool is_standardised = false;
  double threshold = 0;  // Noise alone seldom gives any row a score above this.
  // Rows that no other row checks, so that no error in them can show: the first few, and how many.
  std::vector<SuspectRow> unchecked;
  int64_t unchecked_count = 0;
  // The other rows whose score ties with the first's. The data cannot tell which of them is wrong.
  std::vector<SuspectRow> tied = {};
};

// How the answer fits one row. A figure that does not exist is NaN.
struct RowReport {
  std::string node;
  std::string id;
  Complex reading = NAN;
  Complex fitted = NAN;
  Complex residual = NAN;
  double score = NAN;
  double detectable = NAN;  // The smallest fault in the reading that is found 4 times in 5.
  RowState state = RowState::kOk;
};

struct SkippedReading {
  std::string node;
  std::string id;
  RowState reason = RowState::kMissing;
};

// Unknowns that can move together, and apart from all others, with no change in the fit.
struct UndeterminedGroup {
  std::vector<std::string> unknowns;
  int64_t readings_needed = 0;
};

// What injected errors did to a solve. Distances are absolute, like the errors.
struct NoiseSummary {
  double error_norm = 0;  // M, the larger of the two.
  int depth = 0;          // K, the number of nodes on the longest path.
  // The largest recent distance from x to the iterate without errors, drift aside.
  double floor = 0;
  std::optional<double> radius;  // ρ, of a round on the range of A*.
  std::optional<double> norm;    // Of the same.
  // 2KM / (1 − ρ), as the paper states it, and the same with the norm, as its proof needs. Unset
  // where the denominator is not positive, or the solution is not unique.
  std::optional<double> bound;
  std::optional<double> norm_bound;
  // Without a unique solution: how far the errors have carried x within the null space of A.
  std::optional<double> drift;
};

// How the solve ended, and by which method.
struct StatusSummary {
  Status status = Status::kStopped;
  std::string status_reason;  // Why it ended, as a phrase for people.
  Answer answer = Answer::kExact;
  Method method = Method::kKaczmarz;
  std::string method_reason;  // Why `auto` chose it; empty where the user did.
  std::optional<double> omega;
  std::vector<std::string> warnings;
  std::string time;  // When the result was made, as RFC 3339 in UTC.

  // Whether x is an answer, and not only the last iterate.
  bool has_answer() const { return status == Status::kConverged || status == Status::kPartial; }
};

struct CostSummary {
  int64_t rounds = 0;
  std::optional<int64_t> omega_rounds;  // Of `rounds`, those spent on finding ω.
  uint64_t bytes = 0;
  std::optional<int64_t> bytes_saved;  // By a narrower wire. Negative if it cost more.
  double seconds = 0;
};

// x, and how far to trust it.
struct FitSummary {
  NamedVector x;                         // Always finite; numbered unknowns come by number.
  std::vector<double> std_errors;        // Empty unless asked for. NaN where there is none.
  double residual_norm = 0;              // NaN where it could not be measured.
  std::optional<double> error_estimate;  // Relative.
  std::optional<int64_t> rank;
  std::optional<double> condition;
  std::optional<NoiseSummary> noise;
  std::optional<Suspects> suspects;
  std::vector<std::string> unobserved;
  // As `std_errors`, wherever the solve found them, asked or not. Views round x by these.
  std::vector<double> known_std_errors;
  // These two are unset where the method cannot tell.
  std::optional<std::vector<std::string>> undetermined;
  std::optional<std::vector<UndeterminedGroup>> undetermined_groups;
  std::vector<std::string> at_bound;
};

// How well the readings agree with each other and with their sigmas.
struct TestSummary {
  // The global test. All three are unset where it does not apply.
  std::optional<double> chi_square;
  std::optional<int64_t> degrees_of_freedom;
  std::optional<double> p_value;
  SigmaSource sigma_source = SigmaSource::kEstimated;
  std::vector<SuspectRow> rejected;  // In the order in which they were dropped.
  std::vector<SkippedReading> skipped;
  std::vector<RowReport> residuals;  // Empty unless asked for.
};

// The readings fail the χ² test where its p-value is below this.
inline constexpr double kSignificance = 0.01;

// Whose equations the answer rests on.
struct NetworkSummary {
  std::vector<NodeSummary> nodes;  // In pre-order.
  std::vector<std::string> missing;
  std::vector<ExcludedRow> excluded;  // A whole node has no id.
};

struct Summary : StatusSummary, CostSummary, FitSummary, TestSummary, NetworkSummary {};

// What JSON makes of a field that is unset, or an empty text or list.
enum class IfEmpty { kKeep, kNull, kOmit };

// A node as users see it, with the name of its parent in place of a position.
struct NamedNode : NodeSummary {
  std::string parent_name;
};

std::vector<NamedNode> WithParentNames(const std::vector<NodeSummary>& nodes);
std::vector<ExcludedRow> WithoutFigures(const std::vector<SuspectRow>& rows);

// Each calls visit(field, value) or visit(field, value, if_empty) for the fields of one record, in
// the order of its JSON. JSON, gRPC and the installed API all take a result from these tables. A
// value is a number, a text, a Choice, a record, a list of one of those, or an optional.

void ForEachField(const NamedNode& node, const auto& visit) {
  visit(TREESOLVE_FIELD(name), node.name);
  visit(TREESOLVE_FIELD(parent), node.parent_name, IfEmpty::kNull);
  visit(TREESOLVE_FIELD(rows), node.rows);
  visit(TREESOLVE_FIELD(residual_norm), node.residual_norm);
  visit(TREESOLVE_FIELD(bytes), node.bytes);
  visit(TREESOLVE_FIELD(revision), node.revision);
}

void ForEachField(const ExcludedRow& row, const auto& visit) {
  visit(TREESOLVE_FIELD(node), row.node);
  visit(TREESOLVE_FIELD(id), row.id, IfEmpty::kNull);
}

void ForEachField(const SuspectRow& row, const auto& visit) {
  visit(TREESOLVE_FIELD(node), row.node);
  visit(TREESOLVE_FIELD(id), row.id);
  visit(TREESOLVE_FIELD(residual), row.residual);
  visit(TREESOLVE_FIELD(score), row.score);
}

void ForEachField(const RowReport& row, const auto& visit) {
  visit(TREESOLVE_FIELD(node), row.node);
  visit(TREESOLVE_FIELD(id), row.id);
  visit(TREESOLVE_FIELD(reading), row.reading.real());
  visit(TREESOLVE_FIELD(fitted), row.fitted.real());
  visit(TREESOLVE_FIELD(residual), row.residual.real());
  if (row.reading.imag() != 0 || row.fitted.imag() != 0) {
    visit(TREESOLVE_FIELD(reading_imag), row.reading.imag());
    visit(TREESOLVE_FIELD(fitted_imag), row.fitted.imag());
    visit(TREESOLVE_FIELD(residual_imag), row.residual.imag());
  }
  visit(TREESOLVE_FIELD(score), row.score);
  visit(TREESOLVE_FIELD(detectable), row.detectable);
  visit(TREESOLVE_FIELD(state), row.state);
}

void ForEachField(const SkippedReading& row, const auto& visit) {
  visit(TREESOLVE_FIELD(node), row.node);
  visit(TREESOLVE_FIELD(id), row.id);
  visit(TREESOLVE_FIELD(reason), row.reason);
}

void ForEachField(const UndeterminedGroup& group, const auto& visit) {
  visit(TREESOLVE_FIELD(unknowns), group.unknowns);
  visit(TREESOLVE_FIELD(readings_needed), group.readings_needed);
}

void ForEachField(const Suspects& suspects, const auto& visit) {
  visit(TREESOLVE_FIELD(rows), suspects.rows);
  visit(TREESOLVE_FIELD(unchecked), WithoutFigures(suspects.unchecked));
  visit(TREESOLVE_FIELD(unchecked_count), suspects.unchecked_count);
  visit(TREESOLVE_FIELD(standardised), suspects.is_standardised);
  visit(TREESOLVE_FIELD(threshold), suspects.threshold);
  visit(TREESOLVE_FIELD(tied), suspects.tied);
}

void ForEachField(const Summary& summary, const auto& visit) {
  visit(TREESOLVE_FIELD(status), summary.status);
  visit(TREESOLVE_FIELD(status_reason), summary.status_reason);
  visit(TREESOLVE_FIELD(answer), summary.answer);
  visit(TREESOLVE_FIELD(method), summary.method);
  visit(TREESOLVE_FIELD(method_reason), summary.method_reason, IfEmpty::kNull);
  visit(TREESOLVE_FIELD(omega), summary.omega);
  visit(TREESOLVE_FIELD(omega_rounds), summary.omega_rounds, IfEmpty::kOmit);
  visit(TREESOLVE_FIELD(rounds), summary.rounds);
  visit(TREESOLVE_FIELD(bytes), summary.bytes);
  visit(TREESOLVE_FIELD(bytes_saved), summary.bytes_saved, IfEmpty::kOmit);
  visit(TREESOLVE_FIELD(seconds), summary.seconds);
  visit(TREESOLVE_FIELD(residual_norm), summary.residual_norm);
  visit(TREESOLVE_FIELD(error_estimate), summary.error_estimate);
  visit(TREESOLVE_FIELD(rank), summary.rank);
  visit(TREESOLVE_FIELD(condition), summary.condition);
  if (const auto& noise = summary.noise) {
    visit(TREESOLVE_FIELD(noise_floor), noise->floor);
    visit(TREESOLVE_FIELD(noise_bound), noise->bound);
    visit(TREESOLVE_FIELD(noise_norm_bound), noise->norm_bound);
    visit(TREESOLVE_FIELD(noise_drift), noise->drift);
    visit(TREESOLVE_FIELD(error_norm), noise->error_norm);
    visit(TREESOLVE_FIELD(depth), noise->depth);
    visit(TREESOLVE_FIELD(radius), noise->radius);
    visit(TREESOLVE_FIELD(norm), noise->norm);
  }
  visit(TREESOLVE_FIELD(warnings), summary.warnings);
  visit(TREESOLVE_FIELD(missing), summary.missing);
  visit(TREESOLVE_FIELD(unobserved), summary.unobserved);
  visit(TREESOLVE_FIELD(excluded), summary.excluded);
  visit(TREESOLVE_FIELD(suspects), summary.suspects);
  visit(TREESOLVE_FIELD(nodes), WithParentNames(summary.nodes));
  visit(TREESOLVE_FIELD(unknowns), summary.x.names);
  visit(TREESOLVE_FIELD(x), summary.x.values.real);
  visit(TREESOLVE_FIELD(x_imag), summary.x.values.imag, IfEmpty::kOmit);
  visit(TREESOLVE_FIELD(std_error), summary.std_errors, IfEmpty::kOmit);
  // Protobuf cannot tell an empty list from none.
  visit(TREESOLVE_FIELD(undetermined_known), summary.undetermined.has_value());
  visit(TREESOLVE_FIELD(undetermined), summary.undetermined);
  visit(TREESOLVE_FIELD(undetermined_groups), summary.undetermined_groups);
  visit(TREESOLVE_FIELD(at_bound), summary.at_bound);
  visit(TREESOLVE_FIELD(chi_square), summary.chi_square);
  visit(TREESOLVE_FIELD(degrees_of_freedom), summary.degrees_of_freedom);
  visit(TREESOLVE_FIELD(p_value), summary.p_value);
  visit(TREESOLVE_FIELD(sigma_source), summary.sigma_source);
  visit(TREESOLVE_FIELD(rejected), summary.rejected);
  visit(TREESOLVE_FIELD(skipped), summary.skipped);
  visit(TREESOLVE_FIELD(residuals), summary.residuals, IfEmpty::kOmit);
  visit(TREESOLVE_FIELD(time), summary.time);
}

// 0, 3 or 4.
int ExitCode(Status status);

}  // namespace treesolve
