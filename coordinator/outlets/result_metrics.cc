#include "coordinator/outlets/result_metrics.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "coordinator/views/estimates.h"

namespace treesolve {
namespace {

using Samples = std::vector<Metrics::Sample>;

// Prometheus keeps every series that it has seen.
constexpr size_t kMostNamedSuspects = 100;

double SecondsSince(std::chrono::steady_clock::time_point then) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - then).count();
}

void AddSuspects(std::span<const StandingSuspect> suspects, Samples& samples) {
  samples.push_back({"treesolve_suspects", "Rows that the latest result accuses or rejects",
                     static_cast<double>(suspects.size())});
  for (const StandingSuspect& suspect :
       suspects.first(std::min(suspects.size(), kMostNamedSuspects))) {
    const Metrics::Labels labels{{"node", suspect.row.node}, {"row", suspect.row.id}};
    samples.push_back({"treesolve_suspect_seconds", "For how long every result has accused the row",
                       SecondsSince(suspect.since), labels});
    samples.push_back({"treesolve_suspect_score", "By how many standard deviations the row is off",
                       suspect.row.score, labels});
  }
}

void AddFit(const Summary& summary, Samples& samples) {
  const auto add = [&](const char* name, const char* help, const auto& value) {
    if (value) samples.push_back({name, help, static_cast<double>(*value)});
  };
  const auto skipped = [&](RowState reason) {
    return std::optional(std::ranges::count(summary.skipped, reason, &SkippedReading::reason));
  };
  add("treesolve_chi_square", "The sum of the squared whitened residuals", summary.chi_square);
  add("treesolve_degrees_of_freedom", "The degrees of freedom of that sum",
      summary.degrees_of_freedom);
  add("treesolve_p_value", "The chance that noise alone fits as badly", summary.p_value);
  add("treesolve_undetermined_unknowns", "Unknowns that the readings do not fix",
      summary.undetermined ? std::optional(summary.undetermined->size()) : std::nullopt);
  add("treesolve_expired_rows", "Rows whose reading is too old", skipped(RowState::kExpired));
  add("treesolve_missing_rows", "Rows that have no reading", skipped(RowState::kMissing));
  for (const std::string& node : summary.missing) {
    samples.push_back({"treesolve_lost_node",
                       "1 for each node that the latest result lacks",
                       1,
                       {{"node", node}}});
  }
}

Samples FindingsOf(const LiveState& state) {
  Samples samples{{"treesolve_result_current", "1 while the latest result is an answer that holds",
                   state.has_current_answer() ? 1.0 : 0.0}};
  if (!state.summary) return samples;
  samples.push_back(
      {"treesolve_result_age_seconds", "Time since the latest result", SecondsSince(state.made)});
  if (!state.has_current_answer()) return samples;
  AddFit(*state.summary, samples);
  AddSuspects(state.suspects, samples);
  return samples;
}

Samples EstimateSamples(const LiveState& state) {
  if (!state.has_current_answer()) return {};
  const NamedVector& x = state.summary->x;
  const std::vector<Estimate> estimates = EstimatesOf(*state.summary);
  Samples samples;
  for (size_t j = 0; j < estimates.size(); ++j) {
    const Estimate& estimate = estimates[j];
    if (estimate.state == UnknownState::kUndetermined) continue;
    const auto add = [&](const char* name, const char* help, double value) {
      samples.push_back({name, help, value, {{"unknown", x.names[j]}}});
    };
    add("treesolve_estimate", "The value of an unknown", estimate.value.real());
    if (x.values.is_complex()) {
      add("treesolve_estimate_imag", "Its imaginary part", estimate.value.imag());
    }
    if (!std::isnan(estimate.std_error)) {
      add("treesolve_estimate_std_error", "Its standard error", estimate.std_error);
    }
  }
  return samples;
}

}  // namespace

ResultCounters::ResultCounters(Metrics metrics)
    : metrics_(std::move(metrics)),
      rounds_(metrics_.AddCounter("treesolve_rounds_total", "Rounds behind the results")),
      bytes_(metrics_.AddCounter("treesolve_bytes_total", "Bytes on all edges, for the results")),
      seconds_(metrics_.AddCounter("treesolve_solve_seconds_total", "Time that the results took")),
      missing_(metrics_.AddGauge("treesolve_missing_nodes", "Nodes that the latest result lacks")) {
  // A series that first appears at 1 shows no increase.
  for (const auto& [name, status] : ChoicesOf(Status())) Results(status);
}

Counter ResultCounters::Results(Status status) const {
  return metrics_.AddCounter("treesolve_results_total", "Results given",
                             {{"status", Name(status)}});
}

void ResultCounters::Record(const Summary& summary) const {
  Results(summary.status).Add();
  rounds_.Add(static_cast<double>(summary.rounds));
  bytes_.Add(static_cast<double>(summary.bytes));
  seconds_.Add(summary.seconds);
  missing_.Set(static_cast<double>(summary.missing.size()));
}

void ExportFindings(const Board& board, const Metrics& metrics) {
  metrics.AddSamples([&board] { return FindingsOf(*board.Latest()); });
}

void ExportEstimates(const Board& board, const Metrics& metrics) {
  metrics.AddSamples([&board] { return EstimateSamples(*board.Latest()); });
}

}  // namespace treesolve
